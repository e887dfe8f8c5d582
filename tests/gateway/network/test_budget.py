from gateway.network.budget import Budget


def test_a_budget_allows_a_burst_then_its_rate_and_saves_up_no_more_than_the_burst():
    budget = Budget(burst=5, per_second=2)
    granted = [sum(budget.spend(1, now) for _ in range(100)) for now in (0, 1, 1000)]
    assert granted == [5, 2, 5]
