/* The [daemon] section. */
#include <string.h>

#include "daemon/base/defaults.h"
#include "daemon/config/readers.h"
#include "daemon/config/sections.h"
#include "daemon/system/locale.h"
#include "lib/base/words.h"

/* Without a character set, as in de_DE or de-DE, UTF-8 is meant. */
static bool read_locale(const struct param *key, const char *text, void *to, struct fault *fault)
{
	const size_t base = strcspn(text, ".@");
	struct buffer name = { 0 };
	struct glass_locale locale = { 0 };

	if (base == 0 || strpbrk(text, "/;= "))
		return fail(fault, FAULT_INVALID, "must be a locale's name, such as de_DE.UTF-8");
	buffer_add(&name, text, base);
	if (strchr(name.data, '-'))
		*strchr(name.data, '-') = '_';
	buffer_printf(&name, "%s%s", text[base] == '.' ? "" : ".UTF-8", text + base);

	const bool ok = read_some_text(key, name.data, to, fault) &&
			glass_locale_init(&locale, name.data, fault);

	glass_locale_finish(&locale);
	buffer_finish(&name);
	return ok;
}

const char *const temperature_unit_names[] = { "C", "F", NULL };

static bool read_temperature_unit(UNUSED const struct param *key, const char *text, void *to,
				  struct fault *fault)
{
	static const char *const names[] = { "C", "F", "°C", "°F", "celsius", "fahrenheit", NULL };
	const int32_t index = word_index(text, names);

	if (index < 0)
		return fail(fault, FAULT_INVALID, "must be C or F");
	*(enum temperature_unit *)to = index % 2 == 0 ? UNIT_CELSIUS : UNIT_FAHRENHEIT;
	return true;
}

static const struct param daemon_keys[] = {
	{ "socket", PARAM_STRING, MEMBER(struct config, socket), .read = read_path, .min = 1,
	  .preset = DEFAULT_SOCKET, .help = "The control socket; at most 107 bytes." },
	{ "state_dir", PARAM_STRING, MEMBER(struct config, state_dir), .read = read_path, .min = 1,
	  .preset = DEFAULT_STATE_DIR, .help = "Where the [state file](state.md) is kept." },
	{ "locale", PARAM_STRING, MEMBER(struct config, locale), .read = read_locale,
	  .help = "An installed [locale](values.md#locale-and-fahrenheit) such as "
		  "`de_DE.UTF-8`, for day and month names and the decimal sign on the screen. "
		  "By default English." },
	{ "temperature_unit", PARAM_CHOICE, MEMBER(struct config, temperature_unit),
	  .read = read_temperature_unit, .choices = temperature_unit_names, .preset = "C",
	  .help = "For `{probe:…}`, `{cpu_temp}` and thermostats. The method `probes` and "
		  "the `probe/` topics stay in °C." },
	{ .help = "The daemon's own files, language and unit." },
};

static void section_read_daemon(struct parser *parser, const struct section *section)
{
	keys_read(daemon_keys, section, parser->config, parser->mistakes);
}

const struct section_kind daemon_section = {
	.name = "daemon",
	.words = "",
	.keys = daemon_keys,
	.owner_only = true,
	.read = section_read_daemon,
};
