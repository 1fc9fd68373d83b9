#include "linalg/profile.h"

#include "linalg/machine.h"

/* Global, since every layer reports to it. */
static struct {
    bool is_on;
    Phase phase;
    double since;
    Profile profile;
} watch;

void profile_start(void)
{
    watch.is_on = true;
    watch.phase = PHASE_OTHER;
    watch.since = clock_seconds();
}

static bool is_watching(void)
{
    return watch.is_on && !threads_are_running();
}

void profile_leave(Phase outer)
{
    if (!is_watching())
        return;
    const double now = clock_seconds();
    watch.profile.seconds[watch.phase] += now - watch.since;
    watch.profile.total += now - watch.since;
    watch.since = now;
    watch.phase = outer;
}

Phase profile_enter(Phase phase)
{
    if (!is_watching())
        return PHASE_OTHER;
    const Phase outer = watch.phase;
    watch.profile.calls[phase] += phase != outer;
    profile_leave(phase);
    return outer;
}

Profile profile_so_far(void)
{
    profile_leave(watch.phase);
    return watch.profile;
}
