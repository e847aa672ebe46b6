#include "lib/hd44780/interpreter.h"

#include "lib/protocol/command.h"

static enum command_id command_of(uint8_t opcode)
{
	enum command_id id = 0;

	while (id < COMMAND_COUNT && (uint8_t)commands[id].opcode[0] != opcode)
		id++;
	return id;
}

static size_t argument_count(enum command_id id)
{
	if (id == CMD_DEFINE_CHARACTER)
		return 1 + LCD_GLYPH_HEIGHT;
	return id == CMD_SET_CURSOR ? 2 : id == CMD_BACKLIGHT_ON;
}

static void move_cursor(struct lcd *lcd, int32_t cell)
{
	const int32_t cells = lcd->cols * lcd->rows;

	lcd->cursor = (uint8_t)((cell + 2 * cells) % cells);
}

static void run(struct lcd *lcd, enum command_id id, const uint8_t *args)
{
	switch (id) {
	case CMD_AUTO_SCROLL_OFF: /* which begins the set-up, and each repaint */
		lcd->state = LCD_STALE;
		break;
	case CMD_CLEAR_SCREEN:
		lcd->cursor = 0;
		do
			lcd_write(lcd, ' ');
		while (lcd->cursor != 0);
		break;
	case CMD_SET_CURSOR:
		move_cursor(lcd, (args[1] - 1) * lcd->cols + args[0] - 1);
		break;
	case CMD_GO_HOME:
		lcd->cursor = 0;
		break;
	case CMD_CURSOR_BACK:
	case CMD_CURSOR_FORWARD:
		move_cursor(lcd, lcd->cursor + (id == CMD_CURSOR_BACK ? -1 : 1));
		break;
	case CMD_UNDERLINE_CURSOR_ON:
	case CMD_UNDERLINE_CURSOR_OFF:
		lcd->underline = id == CMD_UNDERLINE_CURSOR_ON;
		break;
	case CMD_BLOCK_CURSOR_ON:
	case CMD_BLOCK_CURSOR_OFF:
		lcd->block = id == CMD_BLOCK_CURSOR_ON;
		break;
	case CMD_BACKLIGHT_ON:
	case CMD_BACKLIGHT_OFF:
		lcd->lit = id == CMD_BACKLIGHT_ON;
		break;
	case CMD_DEFINE_CHARACTER:
		lcd_define(lcd, args[0], &args[1]);
		break;
	default:
		break;
	}
}

void interpreter_feed(struct interpreter *interpreter, struct lcd *lcd, const uint8_t *bytes,
		      size_t size)
{
	for (size_t i = 0; i < size; i++) {
		if (interpreter->size == 0 && bytes[i] != COMMAND_PREFIX) {
			lcd_write(lcd, bytes[i]);
			continue;
		}
		interpreter->command[interpreter->size++] = bytes[i];

		const enum command_id id = command_of(interpreter->command[1]);

		if (interpreter->size == 2 + argument_count(id)) {
			run(lcd, id, &interpreter->command[2]);
			interpreter->size = 0;
		}
	}
}
