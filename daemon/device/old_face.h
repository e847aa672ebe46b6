/* The earlier names, until their callers have moved. */
#pragma once

#define device_backlight(device) ((bool)device_setting(device, SETTING_LIGHT))
#define device_brightness(device) device_setting(device, SETTING_BRIGHTNESS)
#define device_contrast(device) device_setting(device, SETTING_CONTRAST)
#define device_cursor(device) device_setting(device, SETTING_CURSOR)
#define device_set_backlight(device, value) device_set(device, SETTING_LIGHT, value)
#define device_set_brightness(device, value) device_set(device, SETTING_BRIGHTNESS, value)
#define device_set_contrast(device, value) device_set(device, SETTING_CONTRAST, value)
#define device_set_cursor(device, value) device_set(device, SETTING_CURSOR, (uint8_t)(value))
#define device_has_brightness(device) device_has_level(device, SETTING_BRIGHTNESS)
#define device_has_contrast(device) device_has_level(device, SETTING_CONTRAST)
