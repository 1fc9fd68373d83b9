/* Where a run's time goes. The clock is always charged to the innermost phase:
 *
 *   const Phase outer = profile_enter(PHASE_JACOBIANS);
 *   ...
 *   profile_leave(outer);
 *
 * Until profile_start both calls do nothing, so that studies may solve on several threads. */
#ifndef LINALG_PROFILE_H
#define LINALG_PROFILE_H

typedef enum {
    PHASE_READING,
    PHASE_SET_UP,
    PHASE_RESIDUALS,
    PHASE_JACOBIANS,
    PHASE_PRECONDITIONERS,
    PHASE_LINEAR_SOLVES,
    PHASE_CELL_MODELS,
    PHASE_RESULTS,
    PHASE_OTHER,
    PHASES
} Phase;

typedef struct {
    double seconds[PHASES];
    double calls[PHASES];
    double total; /* seconds; 0 if the profile was never started */
} Profile;

void profile_start(void);
Phase profile_enter(Phase phase);
void profile_leave(Phase outer);
Profile profile_so_far(void);

#endif
