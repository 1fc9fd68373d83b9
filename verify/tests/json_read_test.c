/* The JSON reader, on a document and on what RFC 8259 forbids. */
#include "verify/tests/test.h"

#include "fem/io/json_read.h"

static bool parses(const char *text, size_t size)
{
    JsonNode root;
    const bool ok = json_parse(text, size, &root, &(Error){0});
    json_node_free(&root);
    return ok;
}

static const char DOCUMENT[] = "{\"a\": [-0.5e+1, true, null, {}, []],\n"
                               " \"t\": \"\\\"\\n\\u00e9\\ud83d\\ude00\xc3\xa9\"}";

TEST(json_read_gives_the_values)
{
    JsonNode root;
    CHECK(json_parse(DOCUMENT, strlen(DOCUMENT), &root, &(Error){0}));
    const JsonNode *a = json_member(&root, "a", JSON_ARRAY);
    const JsonNode *text = json_member(&root, "t", JSON_TEXT);
    CHECK(a && a->count == 5 && a->child[0].number == -5 && a->child[1].kind == JSON_BOOL &&
          a->child[1].number == 1 && a->child[2].kind == JSON_NULL);
    CHECK(text && strcmp(text->text, "\"\n\xc3\xa9\xf0\x9f\x98\x80\xc3\xa9") == 0);
    CHECK(!json_member(&root, "a", JSON_TEXT) && !json_member(&root, "b", JSON_ARRAY));
    json_node_free(&root);
}

TEST(json_read_refuses_what_is_not_json)
{
    static const char *const texts[] = {
        "[1,]",    "{\"a\":1,}", "{a:1}",       "{\"a\" 1}",   "01",       "1.",     ".5",
        "+1",      "1e",         "0x10",        "1e999",       "NaN",      "tru",    "1 2",
        "\"\\x\"", "\"\\u12\"",  "\"\\ud800\"", "\"\\u0000\"", "\"\xff\"", "\"\t\"", "[1}"};
    for (int k = 0; k < LENGTH(texts); k++) {
        test_context(t, "%s", texts[k]);
        CHECK(!parses(texts[k], strlen(texts[k])));
    }
    CHECK(!parses("1\0 2", 4));
    for (size_t size = 0; size < strlen(DOCUMENT); size++) {
        char *cut = NEW(char, size + 1);
        CHECK(!parses(memcpy(cut, DOCUMENT, size), size));
        free(cut);
    }
    enum { DEEP = 1000000 };
    char *deep = memset(NEW(char, DEEP + 1), '[', DEEP);
    CHECK(!parses(deep, DEEP));
    free(deep);
}
