"""librdkafka's mock cluster, from the library that the program ships. It serves on loopback for as long as this process lasts."""

from ctypes import CDLL, c_char_p, c_int, c_size_t, c_void_p, create_string_buffer


def start(folder, topics):
    """Returns the broker's address."""
    # Where there are two builds, the plain one needs a SASL library that Debian does not have.
    library = CDLL(str(next(path for path in (folder / "centos8-librdkafka.so", folder / "librdkafka.so") if path.exists())))

    def call(name, result, *arguments):
        function = getattr(library, "rd_kafka_" + name)
        function.restype = result
        return function(*arguments)

    error, settings = create_string_buffer(512), c_void_p(call("conf_new", c_void_p))
    call("conf_set", c_int, settings, b"log_level", b"3", error, c_size_t(len(error)))
    client = c_void_p(call("new", c_void_p, 0, settings, error, c_size_t(len(error))))
    cluster = c_void_p(call("mock_cluster_new", c_void_p, client, 1))
    call("mock_group_initial_rebalance_delay_ms", None, cluster, 0)
    for topic in topics:
        assert call("mock_topic_create", c_int, cluster, topic.encode(), 2, 1) == 0, topic
    return call("mock_cluster_bootstraps", c_char_p, cluster).decode()
