/* The character ROMs. Only what a ROM is known to have is listed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "lib/protocol/model.h"

/* And has it at its ASCII code. */
static inline bool every_rom_has(uint32_t ch)
{
	return ch >= ' ' && ch < '~' && ch != '\\';
}

/* The code that shows `ch`. It is never below 0x10 and never 0xFE, so it is safe on the wire. */
bool rom_code(enum rom rom, uint32_t ch, uint8_t *code);

/* The character that `code` shows, or 0 if we do not know. */
uint32_t rom_char(enum rom rom, uint8_t code);
