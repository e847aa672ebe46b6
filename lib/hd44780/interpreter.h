/* Carries out Matrix Orbital commands on an HD44780, so that the daemon drives both alike. */
#pragma once

#include "lib/hd44780/lcd.h"

/* A zeroed struct is between commands. */
struct interpreter {
	uint8_t command[3 + LCD_GLYPH_HEIGHT]; /* as much of it as has come */
	size_t size;
};

/* The bytes may end within a command. Those that an HD44780 lacks must not be among them. */
void interpreter_feed(struct interpreter *interpreter, struct lcd *lcd, const uint8_t *bytes,
		      size_t size);
