/* When each of many flows sends next. Gaps are jittered, so that flows do not lock in phase. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct schedule;

/* Flow N sends every `intervals[N]` seconds on average, each gap within half of that. */
struct schedule *schedule_create(const double *intervals, uint32_t count);

void schedule_destroy(struct schedule *schedule);

/* Takes the earliest turn that is due by `now`, counted from 0. False when there is none. */
bool schedule_next(struct schedule *schedule, double now, uint32_t *flow);
