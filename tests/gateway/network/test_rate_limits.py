from gateway.network.rate_limits import PerHostLimit, TokenBucket


def test_a_bucket_allows_a_burst_then_its_rate_and_saves_up_no_more_than_the_burst():
    bucket = TokenBucket(burst=5, per_second=2)
    granted = [sum(bucket.spend(1, now) for _ in range(100)) for now in (0, 1, 1000)]
    assert granted == [5, 2, 5]


def test_each_host_has_its_own_limit_within_a_total_and_it_refills():
    limit = PerHostLimit(burst=5, per_second=2, total=TokenBucket(burst=20, per_second=8))

    def granted(host, now):
        return sum(limit.grants(host, now) for _ in range(10))

    assert [granted(host, 5) for host in "aabcde"] == [5, 0, 5, 5, 5, 0]
    assert granted("a", 6) == 2
