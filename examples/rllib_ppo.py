"""Train RLlib's PPO, and score it. Needs torch and "ray[rllib]", which pins its own Gymnasium.

python examples/rllib_ppo.py
"""

import argparse

import torch
from ray.rllib.algorithms.ppo import PPOConfig

from racetrack_env import connected_ray, evaluate

parser = argparse.ArgumentParser(description="Train RLlib's PPO on the small suite's environment.")
parser.add_argument("--iterations", type=int, default=30)
parser.add_argument("--workers", type=int, default=1)
arguments = parser.parse_args()

# A plain ray.init(), which RLlib would otherwise call, asks cloud metadata addresses where it runs.
with connected_ray(workers=arguments.workers + 1):
    config = (
        PPOConfig()
        # With the package before the colon, each worker imports it, and so knows the id.
        .environment("racetrack_env:Racetrack-v0", env_config={"reward": "shaped", "bonus": 2})
        .env_runners(num_env_runners=arguments.workers, num_envs_per_env_runner=32)
        .training(train_batch_size_per_learner=8192, minibatch_size=512, num_epochs=4, lr=1e-3, lambda_=0.9)
        .rl_module(model_config={"fcnet_hiddens": [128, 128], "fcnet_activation": "relu"})
        .debugging(seed=0)
    )
    algorithm = config.build_algo()
    for iteration in range(1, arguments.iterations + 1):
        length = algorithm.train()["env_runners"]["episode_len_mean"]
        print(f"iteration {iteration}: {length:.1f} moves an episode", flush=True)
    module = algorithm.get_module()
    algorithm.stop()


@torch.no_grad()
def rllib_ppo(observations):
    return module.forward_inference({"obs": torch.from_numpy(observations)})["action_dist_inputs"].argmax(dim=1)


rllib_ppo.batched = True
print(evaluate(rllib_ppo, "small"))
