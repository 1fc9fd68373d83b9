/* The page that `run --out` writes. */
#include "verify/tests/test.h"

static int count(const char *text, const char *end, const char *part)
{
    int found = 0;
    for (text = strstr(text, part); text && text < end; text = strstr(text + 1, part))
        found++;
    return found;
}

TEST(page_holds_each_frame_and_keeps_a_users_text_as_text)
{
    const char *path =
        test_write(t, "a<b.ini",
                   "[mesh]\nshape = square\nsize = 1\ncells = 1\n"
                   "[material]\nlaw = svk\nmu = 1\nlambda = 1\ndensity = 1\n"
                   "[initial]\nvelocity = (0.5 + 0 * x, 0)\n[time]\nstep = 1\nend = 3\n"
                   "[probe <script>]\nat = (0, 0)\n");
    CHECK(corfem(t, "run '%s' --out %s", path, test_path(t, "out")).status == 0);
    const char *page = test_read(t, test_path(t, "out/a<b.html"));
    const char *frames = page ? strstr(page, "id=\"frames\">") : NULL;
    if (!CHECK(frames) || !frames)
        return;
    const char *end = page + strlen(page);
    CHECK_CONTAINS(page, "<title>a&#60;b</title>");
    CHECK(count(page, end, "<script") == 2 && count(page, end, "src=") == 0);
    CHECK(count(page, end, "<svg") >= 4);
    /* A frame is its time, two components each of two vectors, and the stress. */
    CHECK(count(frames, strstr(frames, "</script>"), "\n") == 4 * 6);
    CHECK_CONTAINS(frames, "\n3\n1.5 1.5 ");
    CHECK_CONTAINS(page, "views: [[0,1,2,");
}
