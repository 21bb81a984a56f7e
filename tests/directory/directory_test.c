#include "directory/directory.h"

#include "tests/support/test.h"

#include <string.h>

#define CONSOLE " UNIT 9,1052\n"
#define ANN "ANN USER LOCKED\n" CONSOLE
#define BOB "BOB USER LOCKED\n" CONSOLE
#define HASH "$y$j9T$F5Jx5fExrKuPp53xLKQ..1$X3DX6M94c7o.9agCG9G317fhZg9SqC.5i5rd.RhAtQ7"

static bool parse(Directory *directory, const char *cards, Error *error) {
    Buffer text = {0};
    buffer_format(&text, "%s", cards);
    bool sound = directory_parse(directory, &text, "dir", error);
    buffer_free(&text);
    return sound;
}

static Directory parsed(const char *cards) {
    Directory directory;
    Error error;
    if (!parse(&directory, cards, &error))
        fail_msg("%s", error.text);
    return directory;
}

static Error refusal(const char *cards) {
    Directory directory;
    Error error;
    assert_false(parse(&directory, cards, &error));
    return error;
}

#define REFUSES(cards, message) assert_contains(refusal(cards).text, message)

TEST(cards_give_a_machine) {
    Directory directory = parsed("* A comment\n"
                                 "\n"
                                 "ZOE      USER  " HASH ",PHYSICS,B,20,LOCAL,AUTO\n"
                                 "         CORE  256K    * a remark, with a comma\n"
                                 "         IPL   CMS\n"
                                 "         UNIT  01F,1052\n"
                                 "         UNIT  190,SYSTEM\n"
                                 "         UNIT  19C,2311,LIB.1,010,19,RDONLY\n"
                                 "         *EOU*\n" ANN "*EOD*\n"
                                 "* The end\n");
    const User *zoe = directory_find(&directory, "ZOE");
    assert_string_equal(zoe->password, HASH);
    assert_string_equal(zoe->account, "PHYSICS");
    assert_string_equal(zoe->system, "CMS");
    assert_true(zoe->privilege == 'B' && zoe->local_only && zoe->automatic);
    assert_int_equal(zoe->storage, 256 * 1024);
    assert_int_equal(zoe->favour, 50 - 20);
    assert_int_equal(directory_find_unit(zoe, 0x01F)->kind, UNIT_CONSOLE);
    assert_int_equal(directory_find_unit(zoe, 0x190)->kind, UNIT_SYSTEM_DISK);
    const Unit *disk = directory_find_unit(zoe, 0x19C);
    assert_string_equal(disk->volume, "LIB.1");
    assert_true(disk->model == 2311 && disk->first_cylinder == 10 && disk->cylinders == 10);
    assert_true(disk->read_only);

    const User *ann = directory_find(&directory, "ANN");
    assert_true(ann->privilege == 'D' && !ann->password[0] && !ann->system[0] && !ann->local_only);
    assert_string_equal(ann->account, "ANN");
    assert_int_equal(ann->favour, 0);
    assert_int_equal(ann->storage, 1024 * 1024);
    assert_null(directory_find(&directory, "BOB"));
    directory_free(&directory);
}

TEST(columns_and_case_are_free) {
    Directory directory = parsed("\t unit\tuser\u00A0locked , , a , , local \n"
                                 "core 1m\nunit 00c , 2540r\nunit 9,1052\nunit 191,2314,a.b,0,0\n");
    const User *user = directory_find(&directory, "UNIT");
    assert_true(user->privilege == 'A' && user->local_only);
    assert_int_equal(user->units[0].kind, UNIT_READER);
    assert_string_equal(user->units[2].volume, "A.B");
    directory_free(&directory);
}

TEST(the_system_370_option_has_a_card_or_a_place_on_the_user_card) {
    Directory directory = parsed(ANN " option 370\n" BOB "ZOE USER LOCKED,,,,S370\n" CONSOLE);
    assert_true(directory_find(&directory, "ANN")->s370);
    assert_false(directory_find(&directory, "BOB")->s370);
    assert_true(directory_find(&directory, "ZOE")->s370);
    assert_false(directory_find(&directory, "ZOE")->v67);
    directory_free(&directory);
    directory = parsed(ANN " OPTION V67,S370\n" BOB "ZOE USER LOCKED,,,,v67\n" CONSOLE);
    assert_true(directory_find(&directory, "ANN")->v67 && directory_find(&directory, "ANN")->s370);
    assert_false(directory_find(&directory, "BOB")->v67);
    assert_true(directory_find(&directory, "ZOE")->v67 && !directory_find(&directory, "ZOE")->s370);
    directory_free(&directory);
    REFUSES(ANN " OPTION ECMODE\n", "dir:3: a machine's options are S370 and V67");
}

TEST(a_bad_card_is_shown_with_a_caret) {
    assert_matches(refusal(ANN "\tUNIT 00C,2541 * é\x1B\n").text,
                   "dir:3: the device type must be ~\n"
                   "            UNIT 00C,2541 * é\\x1B\n"
                   "                     ^");
    assert_matches(refusal("ANN USER " HASH ",ANN,Z\n").text, "dir:1: a class is A, B, C or D\n"
                                                              "    ANN USER $...,ANN,Z\n"
                                                              "                      ^");
}

TEST(each_mistake_is_named) {
    REFUSES("ANN USER secret\n", "dir:1: a password is kept as a hash");
    REFUSES("ANN USER $y$j9T$F5Jx\n", "dir:1: a password is kept as a hash");
    REFUSES("ANN USER\n", "dir:1: a password is kept as a hash");
    REFUSES("USER ANN,LOCKED\n", "dir:1: the userid comes before");
    REFUSES("../X USER LOCKED\n", "dir:1: a userid is 1 to 8");
    REFUSES("ANN USER LOCKED,TOOLONGNAME\n", "dir:1: an account is");
    REFUSES("ANN USER LOCKED,,D,LOCAL\n", "dir:1: the priority is");
    REFUSES("ANN USER LOCKED,,D,,FAST\n", "dir:1: a user's options are");
    REFUSES("ANN USER LOCKED,,,,,,,,,,,,,,,,\n", "dir:1: too many operands");
    REFUSES("ANN USER LOCKED\n*EOU*\n", "dir:1: this user needs a console");
    REFUSES(ANN "BOB USER LOCKED\n", "dir:3: this user needs a console");
    REFUSES(ANN BOB ANN, "dir:5: ANN is on line 1 already");
    REFUSES(CONSOLE, "dir:1: a USER card must come before");
    REFUSES(ANN "*EOU*\n CORE 8K\n", "dir:4: a USER card must come before");
    REFUSES(ANN "*EOD*\n" BOB, "dir:4: only comments may follow");
    REFUSES(ANN " DISK 191\n", "dir:3: the cards are");
    REFUSES(ANN ",\n", "dir:3: a card cannot start with a comma");
    REFUSES(ANN " CORE 8K\n CORE 8K\n", "dir:4: this user has such a card already");
    REFUSES(ANN " CORE 9K\n", "dir:3: a storage size is a multiple");
    REFUSES(ANN " IPL CMS,X\n", "dir:3: this card has one operand");
    REFUSES(ANN " IPL\n", "dir:3: a system's name is");
    REFUSES(ANN " UNIT 009,1403\n", "dir:3: device 009 is on line 2 already");
    REFUSES(ANN " UNIT 01F,1052\n", "dir:3: a user has only one console");
    REFUSES(ANN " UNIT 700,1403\n", "dir:3: a device address is");
    REFUSES(ANN " UNIT 00E,1403,X\n", "dir:3: this device takes no more");
    REFUSES(ANN " UNIT 191,2314,../V,0,1\n", "dir:3: a volume's name is");
    REFUSES(ANN " UNIT 191,2314,..,0,1\n", "dir:3: a volume's name is");
    REFUSES(ANN " UNIT 191,2314,V,-1,1\n", "dir:3: the first cylinder must be");
    REFUSES(ANN " UNIT 191,2314,V,5,4\n", "dir:3: the last cylinder must be from 5 to 202");
    REFUSES(ANN " UNIT 191,2314,V,0,4294967297\n", "dir:3: the last cylinder must be");
    REFUSES(ANN " UNIT 191,2314,V,0,1 RDONLY\n", "dir:3: a comma must come between");
    REFUSES(ANN " UNIT 191,2314,V,0,1,READ=peek\n", "dir:3: a share password is kept as a hash");
    REFUSES(ANN " UNIT 191,2314,V,0,1,READ=ALL,read=all\n", "dir:3: this card has READ= already");
    REFUSES(ANN " UNIT 191,2314,V,0,1,WRITE=ALL,RDONLY\n", "dir:3: a disk that is RDONLY cannot");
    REFUSES(ANN " UNIT 181,2400,V,READ=ALL\n", "dir:3: the only option of a tape");
    REFUSES(ANN " UNIT 191,2314,V,0,1,RO\n", "dir:3: the options of a disk are");
    REFUSES(ANN " UNIT 191,2314,(TEMP),5\n", "dir:3: 191 is the permanent disk");
    REFUSES(ANN " UNIT 192,2314,(TEMP)\n", "dir:3: a temporary disk has from 1 to 203");
    REFUSES(ANN " UNIT 192,2314,(TEMP),0\n", "dir:3: a temporary disk has from 1 to 203");
    REFUSES(ANN " UNIT 192,2314,(TEMP),5,RDONLY\n", "dir:3: this device takes no more");
}

TEST(an_error_shows_no_part_of_a_share_password) {
    char hash[PASSWORD_HASH_SIZE];
    Error error;
    assert_true(directory_hash_password("peek", hash, &error));
    Buffer text = {0};
    buffer_format(&text, ANN " UNIT 191,2314,V,0,1,READ=%s,WRITE=%s,BAD\n", hash, hash);
    Directory directory;
    assert_false(directory_parse(&directory, &text, "dir", &error));
    assert_contains(error.text, ",WRITE=$...,BAD\n");
    assert_lacks(error.text, hash + strlen(hash) - 8);
    buffer_free(&text);
}

TEST(two_writers_never_share_a_cylinder) {
    REFUSES(ANN " UNIT 191,2314,V,9,19\n" BOB " UNIT 192,2314,V,3,3,RDONLY\n UNIT 191,2314,v,0,9\n",
            "dir:7: neither is RDONLY, and these cylinders overlap the disk on line 3");
    REFUSES(ANN " UNIT 191,2314,V,0,9\n UNIT 192,2311,V,10,19\n", "dir:4: this volume has another");
    Directory directory =
        parsed(ANN " UNIT 191,2314,V,0,9\n UNIT 192,2314,W,0,9\n" BOB " UNIT 191,2314,V,10,19\n"
                   " UNIT 192,2314,V,0,19,RDONLY\n");
    assert_int_equal(directory.count, 2);
    directory_free(&directory);
}

TEST(thousands_of_users_are_found_and_devices_are_limited) {
    Buffer text = {0};
    for (int i = 5000; i > 0; i--)
        buffer_format(&text, "U%d USER " HASH "\n" CONSOLE " UNIT 191,2314,V%d,0,19\n", i, i);
    Directory directory = parsed(buffer_text(&text));
    assert_int_equal(directory.count, 5000);
    assert_string_equal(directory_find(&directory, "U777")->units[1].volume, "V777");
    directory_free(&directory);
    for (int i = 0; i < UNIT_LIMIT; i++)
        buffer_format(&text, " UNIT 2%02X,1403\n", i);
    REFUSES(buffer_text(&text), "dir:15031: a user has at most 32 devices");
    buffer_free(&text);
}

TEST(damaged_cards_are_read_or_refused_with_a_place) {
    static const char sample[] = "ANN USER " HASH ",A,B,1,LOCAL\n CORE 8K\n" CONSOLE
                                 " UNIT 191,2314,V,0,9,RDONLY * é\n*EOU*\n" BOB "*EOD*\n";
    static const char noise[] = " ,*$\t\n09AZ.\xC3\x80";
    uint64_t seed = 2;
    for (int round = 0; round < 5000; round++) {
        char cards[sizeof sample];
        memcpy(cards, sample, sizeof sample);
        for (int i = 0; i < 3; i++)
            cards[random_below(&seed, sizeof sample - 2)] =
                noise[random_below(&seed, sizeof noise - 1)];
        Directory directory;
        Error error;
        if (!parse(&directory, cards, &error))
            assert_matches(error.text, "dir:~: ~\n    ~\n    ~^");
        directory_free(&directory);
    }
}

TEST(userids_are_folded_and_checked) {
    char id[USERID_SIZE];
    Error error;
    assert_true(directory_parse_userid("a$_-9xyz", id, &error));
    assert_string_equal(id, "A$_-9XYZ");
    const char *bad[] = {"", "-A", "A.B", "A/B", "A B", "NINELONGS", "É", "*", "off", "LOGMSG"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(directory_parse_userid(bad[i], id, &error));
}

TEST(storage_sizes_have_bounds) {
    uint32_t bytes;
    Error error;
    assert_true(directory_parse_storage("8k", &bytes, &error) && bytes == 0x2000);
    assert_true(directory_parse_storage("16M", &bytes, &error) && bytes == 0x1000000);
    const char *bad[] = {"", "K", "256", "4K", "10K", "17M", "-8K", "8KK", "18014398509481985M"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(directory_parse_storage(bad[i], &bytes, &error));
}

TEST(passwords_ignore_case_and_nothing_else) {
    User user = directory_standard_user("ANN"), twin = user;
    Error error;
    assert_false(directory_password_matches(&user, ""));
    assert_false(directory_password_matches(NULL, "X"));
    assert_true(directory_hash_password("Été 67", user.password, &error));
    assert_true(directory_hash_password("Été 67", twin.password, &error));
    assert_matches(user.password, "$y$~");
    assert_string_not_equal(user.password, twin.password);
    assert_true(directory_password_matches(&user, " éTÉ 67 "));
    assert_false(directory_password_matches(&user, "Été 6"));
    assert_false(directory_password_matches(&user, "Été 67\x1B"));
    assert_false(directory_password_matches(&user, user.password));
}

TEST(a_password_must_be_one_that_can_be_typed) {
    char hash[PASSWORD_HASH_SIZE], longest[PASSWORD_LIMIT + 2] = "";
    Error error;
    assert_false(directory_hash_password("  ", hash, &error));
    assert_contains(error.text, "empty");
    assert_false(directory_hash_password("a€", hash, &error));
    assert_contains(error.text, "character 2");
    memset(longest, 'x', PASSWORD_LIMIT + 1);
    assert_false(directory_hash_password(longest, hash, &error));
    assert_true(directory_hash_password(longest + 1, hash, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cards_give_a_machine),
        cmocka_unit_test(columns_and_case_are_free),
        cmocka_unit_test(the_system_370_option_has_a_card_or_a_place_on_the_user_card),
        cmocka_unit_test(a_bad_card_is_shown_with_a_caret),
        cmocka_unit_test(each_mistake_is_named),
        cmocka_unit_test(an_error_shows_no_part_of_a_share_password),
        cmocka_unit_test(two_writers_never_share_a_cylinder),
        cmocka_unit_test(thousands_of_users_are_found_and_devices_are_limited),
        cmocka_unit_test(damaged_cards_are_read_or_refused_with_a_place),
        cmocka_unit_test(userids_are_folded_and_checked),
        cmocka_unit_test(storage_sizes_have_bounds),
        cmocka_unit_test(passwords_ignore_case_and_nothing_else),
        cmocka_unit_test(a_password_must_be_one_that_can_be_typed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
