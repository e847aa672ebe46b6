/*
 * Old, reissued and cloned firmware that differs from the vendor's manuals. Each quirk describes a
 * whole display and takes nothing from the daemon's table of models, so that a mistake in that
 * table cannot cancel out in a test.
 */
#pragma once

#include "lib/sim/sim.h"

/* A display with the firmware of that name, or NULL if there is no such quirk. */
struct sim *sim_create_quirk(const char *name);

/* The names by index from 0, less those of the faulty sketches; NULL past the last. */
const char *sim_quirk_name(size_t index);
