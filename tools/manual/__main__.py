import sys
from pathlib import Path

from tools.manual.building import build_site

ROOT = Path(__file__).parents[2]
SITE = ROOT / "build" / "site"

if not build_site(ROOT, SITE):
    sys.exit("The site has faults: see the warnings above.")
print(f"Open {SITE / 'index.html'}")
