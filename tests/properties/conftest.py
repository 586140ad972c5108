"""`--seeds 0-999` runs other cases than the quick batch, and `--all-sweeps` the slow sweeps too."""


def pytest_addoption(parser):
    parser.addoption("--seeds", default="0-5,12,187,499", help="the generator's seeds, as in 7 or 0-999")
    parser.addoption("--all-sweeps", action="store_true", help="add the sweeps of impacts")


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        spans = [part.split("-") for part in metafunc.config.getoption("--seeds").split(",")]
        metafunc.parametrize("seed", [n for span in spans for n in range(int(span[0]), int(span[-1]) + 1)])
