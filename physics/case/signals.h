/* The [signal NAME] sections of a case: functions of time that an ODE defines. */
#ifndef PHYSICS_CASE_SIGNALS_H
#define PHYSICS_CASE_SIGNALS_H

#include "physics/case/time.h"

/* Binds each name in the case's scope, for the formulas that are read after it. */
void case_bind_signals(Case *c, const TimeOptions *time);

#endif
