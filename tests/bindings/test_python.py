"""Holds the installed Python package against the command. Run it from the repository's root."""

import io
import subprocess
import tempfile
import unittest

import elgm
import pandas as pd
from pandas.testing import assert_frame_equal

DATA, FORMULA = "examples/grouseticks.csv", "ticks ~ factor(year) + scale(height) + (1|brood)"


def command(*arguments):
    return subprocess.run(["./elgm", *arguments], check=True, capture_output=True, text=True).stdout


class Package(unittest.TestCase):
    def test_it_gives_the_commands_answers(self):
        frame = pd.read_csv(DATA)
        posterior = elgm.fit(FORMULA, frame, family="negbinomial", priors="sd ~ halfnormal(2)", k=5)
        with tempfile.TemporaryDirectory() as folder:
            command("fit", DATA, FORMULA, "--family", "negbinomial", "--prior", "sd ~ halfnormal(2)", "-k", "5", "--out", folder, "--samples", "9")
            assert_frame_equal(posterior.summary(), pd.read_csv(f"{folder}/parameters.csv", index_col=0).drop(columns="kind").rename_axis(None), atol=1e-6)
            assert_frame_equal(posterior.sample(9), pd.read_csv(f"{folder}/draws.csv").iloc[:, :-3], atol=1e-5)
            predicted = pd.read_csv(io.StringIO(command("predict", folder, DATA, "--scale", "response", "--exceed", "3")))
            assert_frame_equal(elgm.load(folder).predict(frame, "response", exceed=3), predicted, atol=1e-6)
        self.assertEqual(posterior.summary("brood").index[0], "brood[501]")

    def test_each_kind_of_column(self):
        frame = pd.DataFrame({
            "y": pd.array([1, 4, None, 2, 7, 3], "Int64"), "text": ["b", "a", "a", None, "b", "a"], "truth": [True, False] * 3,
            "level": pd.Categorical(["z", "a"] * 3, ["z", "a"]), "day": pd.date_range("2024-01-01", periods=6, freq="MS"),
        })
        with self.assertWarnsRegex(elgm.FitWarning, "dropped 2 rows"):
            posterior = elgm.fit("y ~ text + truth + level + rw1(day)", frame, family="poisson")
        self.assertEqual(list(posterior.summary().index), ["(Intercept)", "textb", "truthTRUE", "levela", "sd(day)"])
        self.assertEqual(posterior.summary("day").index[1], "day[2024-02-01]")

    def test_marks_and_dates(self):
        frame = pd.DataFrame({"y": [1, 4, -9, 2, 7], "x": ["1", "2", "3", "-", "5"], "day": [f"0{day}/02/2024" for day in range(1, 6)]})
        with self.assertWarnsRegex(elgm.FitWarning, "dropped 2 rows"):
            posterior = elgm.fit("y ~ x + ar1(day)", frame, family="poisson", na=["-", -9], date_format="%d/%m/%Y")
        self.assertEqual(posterior.summary().index[1], "x")
        self.assertEqual(posterior.summary("day").index[0], "day[2024-02-01]")

    def test_notes_and_new_groups(self):
        frame = pd.DataFrame({"y": ["no", "yes", "yes"] * 8, "g": ["north", "south"] * 12})
        posterior = elgm.fit("y ~ (1|g)", frame, family="bernoulli", priors="sd ~ fixed(0.1)")
        self.assertIn("a success is 'yes'", repr(posterior))
        with self.assertWarnsRegex(elgm.FitWarning, "did you mean 'north'"):
            posterior.predict(pd.DataFrame({"g": ["North"]}))

    def test_bad_input_raises(self):
        with self.assertRaisesRegex(elgm.InputError, "did you mean 'height'"):
            elgm.fit("ticks ~ heigth", pd.read_csv(DATA))


unittest.main()
