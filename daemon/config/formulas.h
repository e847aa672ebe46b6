#pragma once

#include "daemon/config/sections.h"

/* Gives each value its display, checks its expressions, and refuses values that form a circle. */
void check_formulas(struct parser *parser);
