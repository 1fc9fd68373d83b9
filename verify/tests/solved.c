#include "verify/tests/solved.h"

void solved_create(Test *t, Solved *s, const char *text, const char *const *keys)
{
    *s = (Solved){0};
    s->c = case_parse("solved", text, strlen(text), &s->error);
    for (; *keys; keys += 2)
        case_set(&s->c, keys[0], keys[1]);
    case_begin(&s->c);
    s->run = run_read(&s->c, (Refinement){0}, NULL, MONITOR_QUIET);
    run_start(s->run);
    run_solve(s->run);
    CHECK(s->run->converged);
}

void solved_free(Solved *s)
{
    run_free(s->run);
    case_free(&s->c);
}
