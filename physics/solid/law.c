/* The table of laws. */
#include "physics/solid/law.h"

#define LAW(name) extern const Law law_##name;
#include "physics/solid/laws/list.h"
#undef LAW

static const Law *const LAWS[] = {
#define LAW(name) &law_##name,
#include "physics/solid/laws/list.h"
    NULL};

const Law *law_at(int k)
{
    return LAWS[k];
}

int law_parameter_count(const Law *law)
{
    int count = 0;
    while (count < MAX_PARAMETERS && law->parameter[count].name)
        count++;
    return count;
}
