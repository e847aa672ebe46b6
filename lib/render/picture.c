/*
 * The unit of length is a pixel. Pixels are the dashes of a dashed line, so that a run of them
 * costs no more bytes than one.
 */
#include "lib/render/picture.h"

enum { MARGIN = 4, BEZEL = 3, ZOOM = 6, COL_PITCH = CELL_WIDTH + 1 };

struct look {
	const char *glass, *off, *on;
	bool glows;
};

/* By kind of glass: dark, then lit. Only an LCD can still be read when it is dark. */
static const struct look looks[][2] = {
	[GLASS_LCD] = { { "#5d6b48", "#576543", "#1b2415", false },
			{ "#b4d848", "#a6ca40", "#16260e", false } },
	[GLASS_VFD] = { { "#060d0f", "#0e1a1c", "#1d3a38", false },
			{ "#060d0f", "#102124", "#7dffe0", true } },
	[GLASS_OLED] = { { "#080808", "#14130f", "#38321a", false },
			 { "#080808", "#191710", "#ffd84a", true } },
};

static int32_t row_pitch(struct geometry size)
{
	return size.cell_height + 1;
}

static void add_glass(struct buffer *out, struct geometry size, const struct look *look)
{
	const int32_t width = size.cols * COL_PITCH - 1 + 2 * MARGIN;
	const int32_t height = size.rows * row_pitch(size) - 1 + 2 * MARGIN;
	const int32_t outer_width = width + 2 * BEZEL;
	const int32_t outer_height = height + 2 * BEZEL;

	buffer_printf(out,
		      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
		      "viewBox=\"0 0 %d %d\">\n",
		      outer_width * ZOOM, outer_height * ZOOM, outer_width, outer_height);
	buffer_printf(out, "<rect width=\"%d\" height=\"%d\" rx=\"3\" fill=\"#23262b\"/>\n",
		      outer_width, outer_height);
	buffer_printf(out,
		      "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"1.2\" fill=\"%s\" "
		      "stroke=\"#000\" stroke-opacity=\".45\" stroke-width=\".8\"/>\n",
		      BEZEL, BEZEL, width, height, look->glass);
}

/* Every pixel, unlit: a line along each row of them. */
static void add_grid(struct buffer *out, struct geometry size, const struct look *look)
{
	buffer_printf(out,
		      "<path stroke=\"%s\" transform=\"translate(0 .42)\" "
		      "stroke-dasharray=\".84 .16 .84 .16 .84 .16 .84 .16 .84 1.16\" d=\"",
		      look->off);
	for (int32_t y = 0; y < size.rows * row_pitch(size); y++)
		if (y % row_pitch(size) < size.cell_height)
			buffer_printf(out, "M0 %dh%d", y, size.cols * COL_PITCH - 1);
	buffer_add_string(out, "\"/>\n");
}

struct point {
	int32_t x, y;
};

/* Adds each upright run of a cell's lit pixels, with a relative move from `pen`. */
static void add_cell(struct buffer *out, struct pattern pattern, uint8_t height,
		     struct point corner, struct point *pen)
{
	for (int32_t x = 0; x < CELL_WIDTH; x++) {
		int32_t run = 0;

		for (int32_t y = 0; y <= height; y++) {
			if (y < height && pattern.rows[y] >> (CELL_WIDTH - 1 - x) & 1) {
				run++;
			} else if (run > 0) {
				const struct point end = { corner.x + x, corner.y + y };
				const int32_t down = end.y - run - pen->y;

				buffer_printf(out, "m%d%s%dv%d", end.x - pen->x,
					      down < 0 ? "" : " ", down, run);
				*pen = end;
				run = 0;
			}
		}
	}
}

static void add_pixels(struct buffer *out, const struct picture *picture, const struct look *look)
{
	const struct geometry size = picture->size;
	struct point pen = { 0, 0 };

	if (look->glows)
		buffer_add_string(out, "<filter id=\"glow\" filterUnits=\"userSpaceOnUse\">"
				       "<feGaussianBlur stdDeviation=\".7\"/>"
				       "<feComposite in=\"SourceGraphic\"/>"
				       "</filter>\n");
	buffer_printf(out,
		      "<path stroke=\"%s\"%s transform=\"translate(.42)\" "
		      "stroke-dasharray=\".84 .16\" d=\"M0 0",
		      look->on, look->glows ? " filter=\"url(#glow)\"" : "");
	for (int32_t row = 0; row < size.rows; row++)
		for (int32_t col = 0; col < size.cols; col++)
			add_cell(out, picture->cells[row * size.cols + col], size.cell_height,
				 (struct point){ col * COL_PITCH, row * row_pitch(size) }, &pen);
	buffer_add_string(out, "\"/>\n");
}

void picture_add_svg(struct buffer *out, const struct picture *picture)
{
	const struct look *look = &looks[picture->glass][picture->lit];

	add_glass(out, picture->size, look);
	buffer_printf(out,
		      "<g transform=\"translate(%d %d)\" fill=\"none\" stroke-width=\".84\">\n",
		      BEZEL + MARGIN, BEZEL + MARGIN);
	add_grid(out, picture->size, look);
	add_pixels(out, picture, look);
	buffer_add_string(out, "</g>\n</svg>\n");
}
