/* The table of laws. */
#include "physics/solid/law.h"

/* The law x is `const Law law_x` in laws/. */
#define LAWS(LAW)                                                                                  \
    LAW(neo_hookean)                                                                               \
    LAW(neo_hookean_split)                                                                         \
    LAW(svk)                                                                                       \
    LAW(guccione)                                                                                  \
    LAW(usyk)                                                                                      \
    LAW(neo_hookean_simo)                                                                          \
    LAW(mooney_rivlin)                                                                             \
    LAW(holzapfel_gasser_ogden)                                                                    \
    LAW(holzapfel_ogden)

#define DECLARE(name) extern const Law law_##name;
LAWS(DECLARE)

const Law *law_at(int k)
{
#define ADDRESS(name) &law_##name,
    static const Law *const laws[] = {LAWS(ADDRESS) NULL};
    return laws[k];
}

int law_parameter_count(const Law *law)
{
    int count = 0;
    while (count < MAX_PARAMETERS && law->parameter[count].name)
        count++;
    return count;
}
