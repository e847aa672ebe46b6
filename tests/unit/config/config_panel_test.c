/* The settings for the light, the keypad and the menu. */
#include "daemon/config/keypad.h"
#include "tests/unit/content.h"

#define DISPLAY "[mqtt]\n[value v]\n[display d]\ndevice = sim\n"

static void the_defaults_change_nothing(void)
{
	struct config *config = config_of(DISPLAY);
	const struct display_config *display = &config->displays[0];

	CHECK_INT(display->scroll_step, MSEC(300));
	CHECK(display->night.start == display->night.end && !display->wake_only);
	CHECK(display->idle_brightness == 0);
	CHECK(!display->device.contrast_configured && !display->device.brightness_configured);
	CHECK(input_set_is_empty(&display->schedule_inputs));
	config_destroy(config);
}

static void light_and_motion(void)
{
	struct config *config =
		config_of(DISPLAY "scroll_speed = 5\nbacklight_timeout = 9\nidle_brightness = 20\n"
				  "night = 22:30 – 7:00\nnight_brightness = 10\nwake_only = yes\n"
				  "contrast = 128\n[probe d 28-000000000001]\noffset = -0.5\n");
	const struct display_config *display = &config->displays[0];

	CHECK_INT(display->scroll_step, MSEC(200));
	CHECK(display->night.start == 22 * 60 + 30 && display->night.end == 7 * 60);
	CHECK(display->idle_brightness == 20 && display->night_brightness == 10);
	CHECK(display->wake_only && display->device.contrast_configured);
	CHECK(display->device.probes[0].offset == -0.5);
	CHECK_INT(display->schedule_inputs.kinds, INPUT_KIND(PART_TIME));
	config_destroy(config);
}

/* `expected` has the letter, label and role of each key that has a label or a role. */
static void check_meanings(const char *file, const char *model_name, const char *expected)
{
	struct config *config = config_of(file);
	struct buffer meanings = { 0 };
	struct model model;
	struct fault fault;

	CHECK(model_named(&model, model_name, 0, &fault));
	for (size_t i = 0; i < KEY_COUNT; i++) {
		const struct key_meaning key = key_meaning(&config->displays[0].device, &model, i);

		if (key.label[0] != '\0' || key.role != ROLE_NONE)
			buffer_printf(&meanings, "%c%s%s ", (char)('A' + i), key.label,
				      key.role != ROLE_NONE ? key_role_names[key.role] : "");
	}
	CHECK_STRING(buffer_string(&meanings), expected);
	buffer_finish(&meanings);
	config_destroy(config);
}

static void keys_get_roles_from_their_section_their_label_or_the_model(void)
{
	check_meanings(DISPLAY, "LK204-25", "");
	check_meanings(DISPLAY "keypad = 123/456/789/*0#", "LK204-25",
		       "A1 B2up C3 F4left G5 H6right K7 L8down M9 P*back Q0 R#enter ");
	check_meanings(DISPLAY "keypad = _2↑//#\n[key d B]\nrole = none\n[key d C]\nrole = up",
		       "LK204-25", "B2 C↑up K#enter ");
	check_meanings(DISPLAY "[key d G]\nrole = back", "LK162B-7T",
		       "Aback Bup Cright Dleft Eenter Gback Hdown ");
}

static void a_key_has_an_action(void)
{
	struct config *config = config_of(DISPLAY "[key d B]\naction = menu\n[key d C]\ngpo = 2\n"
						  "pulse = 0.5\npage = p\npublish = t\npayload =");
	const struct action_config *action = &config->displays[0].key_actions[2];

	CHECK_INT(config->displays[0].device.keys[1].action, BOUND_MENU);
	CHECK(action->gpo == 2 && action->pulse == MSEC(500));
	CHECK_STRING(action->page, "p");
	CHECK_STRING(action->publish, "t");
	CHECK_STRING(action->payload, "");
	config_destroy(config);
}

static void paths_make_the_tree_in_the_files_order(void)
{
	struct config *config = config_of(
		DISPLAY
		"[item d Lights/Front porch]\ngpo = 1\nvalue = v\nconfirm = yes\n"
		"[item d Heat]\ntype = number\nmin = 5\nstep = 0.5\npublish = t\n"
		"[item d Lights / Scene]\ntype = choice\noptions = Off, Low light\npublish = t");
	const struct display_config *display = &config->displays[0];
	const struct item *lights = display->menu->first, *heat = display->menu->last;
	const struct item *porch = lights->first, *scene = lights->last;

	CHECK(lights->following == heat && lights->kind == KIND_LIST && porch->following == scene);
	CHECK_STRING(lights->label, "Lights");
	CHECK_STRING(porch->label, "Front porch");
	CHECK(porch->confirm && display->items[porch->source].action.gpo == 1);
	CHECK(input_set_has_value(&display->menu_inputs, 0));
	CHECK_INT(scene->range.max, 1);
	CHECK_STRING(scene->options[1], "Low light");
	CHECK(heat->kind == KIND_NUMBER && heat->range.decimals == 1);
	CHECK(heat->range.min == 50 && heat->range.max == 1000 && heat->range.step == 5);
	config_destroy(config);
}

int main(void)
{
	RUN(the_defaults_change_nothing);
	RUN(light_and_motion);
	RUN(keys_get_roles_from_their_section_their_label_or_the_model);
	RUN(a_key_has_an_action);
	RUN(paths_make_the_tree_in_the_files_order);
}
