from pickwise.cache import ENTRY_OVERHEAD, Cache


def test_the_entry_used_longest_ago_goes_first():
    cache = Cache(2 * (100 + ENTRY_OVERHEAD))
    for key in "aab":
        cache.put(key, key.upper(), 100)
    assert cache.get("a") == "A"
    cache.put("c", "C", 100)
    assert [cache.get(key) for key in "abc"] == ["A", None, "C"]


def test_an_entry_larger_than_the_cache_stays_until_the_next():
    cache = Cache(10)
    cache.put("a", "A", 100)
    assert cache.get("a") == "A"
    cache.put("b", "B", 100)
    assert cache.get("a") is None
