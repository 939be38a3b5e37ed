from missiontree import Output, action, condition


@condition
def yes():
    return True


@action
def busy():
    while True:
        yield


@action
def add_one(value: float, result: Output[float]):
    result.set(value + 1)
