// HOST:PORT. Only numeric hosts are resolved here, and no socket is opened.
#include "net/address.h"

#include "base/bytes.h"
#include "tests/support/test.h"

TEST(a_bad_form_or_port_is_named) {
    const char *const forms[] = {"",      "6767",   ":6767", "::1:6767",
                                 "[::1]", "[::1:1", "[]:1",  "a]:1"};
    const char *const ports[] = {"a:", "a:65536", "a:-1", "a:+1", "a:telnet", "[::1]:1 "};
    Error error;
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_false(address_check(forms[i], &error));
        assert_contains(error.text, "is not HOST:PORT");
    }
    for (size_t i = 0; i < COUNT_OF(ports); i++) {
        assert_false(address_check(ports[i], &error));
        assert_contains(error.text, "is not a number from 0 to 65535");
    }
    assert_true(address_check("localhost:0", &error));
}

static bool is_loopback(const char *text) {
    Address address = {0};
    Error error;
    assert_true(address_resolve(text, &address, &error));
    assert_int_equal(address_port(&address), 65535);
    return address_is_loopback(&address);
}

TEST(loopback_is_known_in_both_families) {
    assert_true(is_loopback("127.0.0.1:65535"));
    assert_true(is_loopback("127.8.9.10:65535"));
    assert_true(is_loopback("[::1]:65535"));
    assert_true(is_loopback("[::ffff:127.0.0.1]:65535"));
    assert_false(is_loopback("0.0.0.0:65535"));
    assert_false(is_loopback("192.0.2.127:65535"));
    assert_false(is_loopback("[::]:65535"));
    assert_false(is_loopback("[::ffff:192.0.2.1]:65535"));
    assert_false(is_loopback("[2001:db8::7f00:1]:65535"));
}

TEST(an_origin_is_an_ipv4_host_or_an_ipv6_network) {
    const char *const cases[][2] = {
        {"192.0.2.7:1", "192.0.2.7"},
        {"[::ffff:192.0.2.7]:1", "192.0.2.7"},
        {"[2001:db8:1:2:3:4:5:6]:1", "2001:db8:1:2::/64"},
        {"[::1]:1", "::1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Address address = {0};
        Error error;
        char origin[48];
        assert_true(address_resolve(cases[i][0], &address, &error));
        address_origin(&address, origin, sizeof origin);
        assert_string_equal(origin, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_form_or_port_is_named),
        cmocka_unit_test(loopback_is_known_in_both_families),
        cmocka_unit_test(an_origin_is_an_ipv4_host_or_an_ipv6_network),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
