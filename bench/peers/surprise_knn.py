"""Surprise's KNNBaseline: python surprise_knn.py TRAIN TEST user|item.

Prints the seconds that fitting and predicting took, and the RMSE.
"""

import sys
import time

from surprise import Dataset, KNNBaseline, Reader, accuracy


def main(training_path: str, test_path: str, side: str) -> None:
    reader = Reader(line_format="user item rating timestamp", sep=",", skip_lines=1, rating_scale=(0.5, 5))
    training = Dataset.load_from_file(training_path, reader).build_full_trainset()
    test = [row[:3] for row in Dataset.load_from_file(test_path, reader).raw_ratings]
    started = time.perf_counter()
    predictions = (
        KNNBaseline(sim_options={"user_based": side == "user"}, verbose=False).fit(training).test(test)
    )
    print(time.perf_counter() - started, accuracy.rmse(predictions, verbose=False))


main(*sys.argv[1:])
