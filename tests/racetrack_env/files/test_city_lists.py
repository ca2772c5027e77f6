import io
import json

import numpy as np
import pytest

from racetrack_env import FileError, load_course, save_course
from racetrack_env.errors import FileWarning
from solvers import CityCourse, RacetrackError, solve
from tests.outside_data import outside_file

CITIES = ((7, 0), (-3, 4), (12, 5))
TSP = (
    "NAME: demo\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 7 0\n2 -3 4\n3 12 5.0\nEOF\n"
)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "cities.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_course(tmp_path / "cities.txt", **options).cities

    return read


@pytest.mark.parametrize(
    "text",
    [
        "7,0\n-3,4\n12,5",
        "x,y\n7,0\n-3,4\n12,5\n",
        "Y\tX\n0\t7\n4\t-3\n5\t12\n",
        "  7   0\n -3   4\n 12   5\n",
        "My trip, 2026\n\nx, y\n7, 0\n\n,\n-3, 4\n12, 5\n",
        "# a comment\n7,0  # home\n-3,4\n// another\n12,5\n",
        "id,x,y\n1,7,0\n2,-3,4\n3,12,5\n",
        ",x,y\n0,7,0\n1,-3,4\n2,12,5\n",
        'name,x,y\n"Köln, Dom",7,0\nB,-3,4\nC,12,5\n',
        "New York 7 0\nRome -3 4\nOslo 12 5\n",
        '"7","0"\n"-3","4"\n"12","5"\n',
        "(7, 0)\n(-3, 4)\n(12, 5)\n",
        "[(7, 0), (-3, 4), (12, 5)]",
        "x;y\n7,0;0,0\n-3,0;4,0\n12,0;5,0\n",
        ",0,1\n0,7,0\n1,-3,4\n2,12,5\n",
        "```csv\n7,0\n-3,4\n12,5\n```\n",
        "i,j\n7,0\n-3,4\n12,5\n",
        "i,x,y\n1,7,0\n2,-3,4\n3,12,5\n",
        "row,east,north\n1,7,0\n2,-3,4\n3,12,5\n",
        "sep=;\n7;0\n\u22123;4\n12;5\n",
        "7.0,0.0\n-3.0,4.0\n1.2e1,5.00\n",
        "3\n7 0\n-3 4\n12 5\n",
        "[[7, 0], [-3, 4.0], [12, 5]]",
        '{"cities": [{"name": "a", "x": 7, "y": 0}, {"name": "b", "x": -3, "y": 4}, {"name": "c", "x": 12, "y": 5}]}',
        '{"x": [7, -3, 12], "y": [0, 4, 5]}',
        "# x_m,y_m,w_tr_right_m,w_tr_left_m\n7,0,5.1,5\n-3,4,5.2,5\n12,5,5,5\n",
        "# lap 3\n# s_m; y_m; x_m; psi_rad; vx_mps\n0;0;7;1.5;8\n9;4;-3;1.2;8\n20;5;12;1;8\n",
        "% x [m]  y [m]  heading [deg]\n7,0,90\n-3,4,45\n12,5,10\n",
        "Lap one\n# y,speed,x\nm,m/s,m\n0,9,7\n4,8,-3\n5,9,12\n",
        "y,speed,x\nm,m/s,m\n0,9,7\n4,8,-3\n5,9,12\n",
        "# best route\n7 0\n-3 4\n12 5\n",
        "X,Y,Speed (km/h),track_width,time\n7,0,80,9,0\n-3,4,70,9,2\n12,5,60,8,3\n",
        "R1\n\nVEHICLE\nNUMBER CAPACITY\n 2 90\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME\n\n"
        " 0 7 0 0 0\n 1 -3 4 10 15\n 2 12 5 20 35\n",
        TSP,
    ],
)
def test_a_list_of_cities_reads_the_same_however_it_is_written(read, text):
    assert read(text) == CITIES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(read, encoding, ending):
    assert read(ending.join(["name,x,y", "Köln,7,0", "Sète,-3,4", "Ås,12,5"]).encode(encoding)) == CITIES


def test_reverse_comes_after_closing_and_ordering(read):
    assert read("7,0\n-3,4\n12,5", closed=True, reverse=True) == (CITIES[0], *CITIES[::-1])


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("7,0\n-3,4\n12,5".encode("utf-16"))))
    assert load_course("-").cities == CITIES


def test_an_index_is_never_silently_a_dimension(read):
    text = "1,7,0\n2,-3,4\n3,12,5\n"
    with pytest.raises(FileError, match="--columns 2,3 or --columns 1,2,3"):
        read(text)
    assert read(text, columns=[2, 3]) == CITIES
    with pytest.warns(FileWarning, match="--columns 2"):
        assert read("1,7\n2,-3\n3,12\n") == ((1, 7), (2, -3), (3, 12))
    for ids_with_gaps in ("10,7,0\n20,-3,4\n35,12,5\n", "customer,east,north\n205,7,0\n101,-3,4\n"):
        with pytest.warns(FileWarning, match="--columns 2,3"):
            read(ids_with_gaps)


def test_fractions_need_a_scale_or_leave_to_round(read):
    with pytest.raises(FileError, match=r"line 2: 2\.5 is not a whole number; pass --scale .* or --round"):
        read("0,0\n2.5,-0.5\n")
    with pytest.raises(FileError, match=r"2\.125 x 100 is not a whole number; add --round to round it$"):
        read("0,0.5\n2.125,1\n", scale=100)
    assert read("0,0\n2.5,-0.5\n", scale=2) == ((0, 0), (5, -1))
    assert read("0,0\n2.5,-0.5\n", round=True) == ((0, 0), (3, -1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("7,0\n-3\n12,5\n", "line 2: this row has 1 values"),
        ("7,0\n-3,4x\n12,5\n", "line 2: '4x' is not a number"),
        ("7,O\n-3,4\n12,5\n", "line 1: 'O' is not a number"),
        ("7,0\nnan,4\n12,5\n", "line 2: 'nan' is not a number"),
        ("7,0\n1000001,4\n", "line 2.*limit"),
        ("x;y\n1.000;0\n5;4\n", "thousands separator"),
        ("lat,lon\n48,2\n12,13\n", "points 1 and 2 are 4,0.. km apart"),
        ("lat,lon\n45,9\n50,9\n40,9\n", "points 2 and 3 are 1,110 km apart"),
        ("x,y,w\n7,0,3\n1,2,8\n", "'w' may or may not be a coordinate"),
        (
            "".join(f"{step * 7 % 50}.5,{step * step},2.5,3\n" for step in range(30)),
            "may be the road's widths.*--columns 1,2 --round",
        ),
        ("x,y,demand\n7,0,3\n1,2,8\n", "'demand'.*--columns 1,2"),
        ("[[0, 0], [1, 2]", "line 1, column 16: not valid JSON"),
        ('{"x": 0, "y": 0}\n{"x": 6, "y": 2}\n', "line 2, column 1: .*JSON Lines; the file must hold one list"),
        (",0\n-3,4\n12,5\n", "line 1: a coordinate is missing"),
        ("7,0\n#DIV/0!,4\n12,5\n", "line 2: '#DIV/0!' is not a number"),
        ("name,x,y\nA,7,0\nB,1,2\nTotal,8,2\n", "line 4: .*total"),
        ("x,y\n7,\n1,\n", "no value under 'y'"),
        ('// my course\n{"cities": [[0], [1]]}', "line 1, column 1: not valid JSON"),
        ("x,y\nNA,NA\n7,9\n1,1\n", "line 2: 'NA' is not a number"),
        ('x,y\n"1,000","2,000"\n"3,000","5,000"\n', "thousands separator"),
        ("x,3,7,1\ny,4,9,1\n", "each row is an axis"),
        ("PK\x03\x04rest", "spreadsheet"),
        (TSP.replace("EUC_2D", "GEO"), "geographic"),
        (TSP.replace("DIMENSION: 3", "DIMENSION: 4"), "DIMENSION"),
        ("TYPE: TSP\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", "matrix"),
    ],
)
def test_what_cannot_be_read_is_named(read, text, message):
    with pytest.raises(FileError, match=rf"cities\.txt.*{message}"):
        read(text)


def test_a_matrix_of_distances_is_read_by_its_drawing(read):
    matrix = "EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n2 3 0\nDISPLAY_DATA"
    with pytest.warns(FileWarning, match="only a drawing"):
        assert read(TSP.replace("EUC_2D\nNODE_COORD", matrix)) == CITIES


def test_a_tour_gives_the_order_and_closes_the_course(read, tmp_path):
    tour = tmp_path / "order.tour"
    tour.write_text("TYPE: TOUR\nTOUR_SECTION\n2\n1\n3\n-1\nEOF\n")
    assert read(TSP, tour=tour) == tuple(CITIES[index] for index in (1, 0, 2, 1))
    tour.write_text("2 1")
    with pytest.raises(FileError, match=r"order\.tour: the tour visits 2 of"):
        read(TSP, tour=tour)


@pytest.mark.parametrize(("name", "length"), [("berlin52", 756), ("eil51", 188), ("kroA100", 1647)])
def test_tsplib_tours(name, length):
    course = load_course(outside_file(f"tsplib/{name}.tsp"), tour=outside_file(f"tsplib/{name}.opt.tour"))
    assert solve(course).length == length


@pytest.mark.parametrize(("name", "message"), [("ch130", "--scale"), ("ulysses16", "geographic")])
def test_tsplib_files_that_are_not_on_a_grid(name, message):
    with pytest.raises(FileError, match=message):
        load_course(outside_file(f"tsplib/{name}.tsp"))


def test_one_course_to_a_line(read):
    text = "\n".join("\t".join(str(value + line) for value in range(20)) for line in range(3))
    assert read(text, index=2)[:2] == ((2, 3), (4, 5))
    with pytest.raises(FileError, match="--index"):
        read(text)
    with pytest.raises(FileError, match="no course 3"):
        read(text, index=3)


def test_a_line_of_the_published_vectortsp_tours():
    assert solve(load_course(path := outside_file("vectortsp_closed_tours.txt"), index=7, closed=True)).length == int(
        [line for line in path.read_text().splitlines() if line[0].isdigit()][7].split()[0]
    )


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.uint64, np.float32, np.float64, object])
def test_arrays_of_any_whole_type_work_alike(dtype):
    assert CityCourse(np.array([[0, 100], [120, 3]], dtype)) == CityCourse([[0, 100], (120.0, 3)])


@pytest.mark.parametrize(
    ("cities", "message"),
    [
        ([(0, 0), (1.5, 0)], r"cities\[1\].*1\.5"),
        (np.array([[0, np.nan]]), r"cities\[0\].*nan"),
        ([(0, 0), (1,)], r"cities\[1\] has 1"),
        (np.array([[2**63]], np.uint64), "limit"),
        ([(0, 1e300)], "limit"),
    ],
)
def test_values_that_are_not_coordinates_are_refused_by_name(cities, message):
    with pytest.raises(RacetrackError, match=message):
        solve(cities)


@pytest.mark.parametrize("source", ["star", "speedway", "random:1:4:9:3"])
def test_a_saved_course_loads_the_same_and_is_not_overwritten(source, tmp_path):
    course = load_course(source)
    path = tmp_path / "course.json"
    save_course(course, path)
    assert load_course(path) == course
    assert json.loads(path.read_text())["version"] == 1
    with pytest.raises(FileError, match="exists"):
        save_course(course, path)


def with_nodes(first, second, third, depots=""):
    return TSP.replace("\n1 7 0\n2 -3 4\n3 12 5.0\n", f"\n{first} 7 0\n{second} -3 4\n{third} 12 5\n{depots}")


@pytest.mark.parametrize(
    ("text", "note", "order"),
    [
        (with_nodes(1, 3, 2), "node 2 comes after node 3; the cities are taken as listed", (0, 1, 2)),
        (with_nodes(1, 2, 5), "node 5 follows node 2, so some may be missing", (0, 1, 2)),
        (with_nodes(4, 5, 6), "the first node is number 4", (0, 1, 2)),
        (with_nodes(1, 2, 3, "DEPOT_SECTION\n 3\n -1\n"), "node 3 is the depot, so the race starts there", (2, 0, 1)),
        (with_nodes(1, 2, 3, "DEPOT_SECTION\n30 40\n-1\n"), "does not list nodes", (0, 1, 2)),
    ],
)
def test_odd_nodes_and_depots_get_a_note_unless_a_tour_gives_the_order(read, tmp_path, text, note, order):
    with pytest.warns(FileWarning, match=note):
        assert read(text) == tuple(CITIES[index] for index in order)
    first, second, third = (line.split()[0] for line in text.splitlines()[5:8])
    tour = tmp_path / "tour"
    tour.write_text(f"{second} {first} {third}")
    assert read(text, tour=tour) == tuple(CITIES[index] for index in (1, 0, 2, 1))


def test_nodes_from_zero_and_a_depot_that_is_first_need_no_note(read):
    assert read(with_nodes(0, 1, 2)) == read(with_nodes(1, 2, 3, "DEPOT_SECTION\n1\n-1\n")) == CITIES
