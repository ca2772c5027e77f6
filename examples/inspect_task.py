"""Racetrack as a task for Inspect. Needs `pip install inspect-ai`.

inspect eval examples/inspect_task.py -T level=2 --model PROVIDER/MODEL
python examples/inspect_task.py    # with a scripted model, which answers every second task
"""

import inspect_ai
from inspect_ai import Task, task
from inspect_ai.dataset import Sample
from inspect_ai.model import ModelOutput, ModelUsage, get_model
from inspect_ai.scorer import Score, mean, scorer, stderr
from inspect_ai.solver import generate

from racetrack_env import generate_tasks, score_reply


@scorer(metrics=[mean(), stderr()])
def racetrack_score():
    async def score(state, target):
        return Score(value=score_reply({"metadata": state.metadata}, state.output.completion))

    return score


@task
def racetrack(level=1, count=100, seed=0, positions=False):
    samples = []
    for line in generate_tasks(count, level=level, seed=seed, split="test", positions=positions):
        metadata = line["metadata"]
        samples.append(Sample(line["question"], target=line["answer"], id=metadata["id"], metadata=metadata))
    return Task(samples, solver=generate(), scorer=racetrack_score())


if __name__ == "__main__":
    ten_tasks = racetrack(level=2, count=10)
    known_answers = {sample.input: sample.target for sample in ten_tasks.dataset[::2]}

    def scripted(messages, *_):
        answer = known_answers.get(messages[-1].text, "I give up.")
        output = ModelOutput.from_content("scripted", f"<answer>{answer}</answer>")
        output.usage = ModelUsage()  # or Inspect would download a tokenizer, to count the tokens
        return output

    (log,) = inspect_ai.eval(ten_tasks, model=get_model("mockllm/scripted", custom_outputs=scripted), display="none")
    print(f"Mean score: {log.results.scores[0].metrics['mean'].value:.2f}")
