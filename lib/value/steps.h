/* What a [value] does with the text that it has picked out of a payload. */
#pragma once

#include "lib/render/field.h"
#include "lib/value/map.h"
#include "lib/value/number.h"
#include "lib/value/times.h"

#define MISSING_TEXT "--"

enum {
	INPUT_SIZE = 256,      /* longer text is cut */
	MAX_SPLIT_SIZE = 1024, /* bytes of a text that are searched for its parts */
	AS_RECEIVED = -1,
};

enum time_format { FORMAT_NONE, FORMAT_DURATION, FORMAT_AGO, FORMAT_TIME };

/* In the order in which they run. Apart from `decimals`, a zeroed struct changes nothing. */
struct steps {
	char split[16];
	uint8_t part; /* from 1 */
	bool literal; /* words such as None and Unknown are text */
	char zone[8]; /* of a timestamp that names none, as in "Z" or "+02:00"; "" for the machine's
		       */
	enum decimal_sign decimal_sign;
	double scale, offset; /* a `scale` of 0 stands for 1 */
	struct map *map;
	enum time_format format;
	char *pattern;    /* for FORMAT_TIME and strftime() */
	int32_t decimals; /* 0 to 9, or AS_RECEIVED */
	uint8_t width;
	enum align align;
	char *missing; /* NULL for MISSING_TEXT */
};

/* The time zone and the locale, which lib/ cannot look up itself. */
struct region {
	const char *decimal_sign;
	/* Turns the seconds of a local timestamp into seconds since 1970 UTC. */
	int64_t (*to_utc)(int64_t local);
	void (*add_time)(const struct region *region, struct buffer *out, const char *format,
			 int64_t seconds);
};

enum value_form {
	FORM_SHOWN,  /* as on a page */
	FORM_DIGITS, /* the same, but a number has no unit, grouping or plus sign */
	FORM_RAW,    /* after `scale` and `offset` only: a plain number, or else the text, with any
			`zone` */
};

void steps_finish(struct steps *steps);

/* Whether it is a word by which Home Assistant, Python or C says that there is no reading. */
bool steps_mean_nothing(const struct steps *steps, const char *input);

/* Trims `text` and picks its `part`. False, with `input` unchanged, if there is no such part. */
bool steps_split(const struct steps *steps, const char *text, char input[INPUT_SIZE]);

/* What steps_add() needs besides its input, and what it tells besides its text. */
struct rendering {
	enum value_form form;
	const struct region *region;
	usec_t wall;  /* the time since 1970 */
	usec_t lasts; /* set to how long the text stays true, or USEC_NEVER */
};

/*
 * Adds the text for what steps_split() gave, without padding. If the input counts as missing, it
 * adds nothing and says why; that depends on neither the form nor the time.
 */
bool steps_add(struct buffer *out, const struct steps *steps, const char *input,
	       struct rendering *rendering, struct fault *fault);

/* Adds `text`, padded to `width`. Text that is wider is not cut. */
void steps_add_padded(struct buffer *out, const struct steps *steps, const char *text);

/* Adds a number's plain spelling with the region's decimal sign. */
void region_add_number(const struct region *region, struct buffer *out, const char *spelling);
