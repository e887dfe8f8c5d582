from gateway.network.allowance import Allowance
from gateway.network.budget import Budget


def test_the_allowance_is_for_each_host_has_a_total_and_grows_back():
    allowance = Allowance(burst=5, per_second=2, total=Budget(burst=20, per_second=8))

    def granted(host, now):
        return sum(allowance.grants(host, now) for _ in range(10))

    assert [granted(host, 5) for host in "aabcde"] == [5, 0, 5, 5, 5, 0]
    assert granted("a", 6) == 2
