configuration:
  device:
    name: Device
    description: >-
      "usb" finds a Matrix Orbital USB display. For any other, write its port, such as
      /dev/serial/by-id/…, /dev/ttyAMA0, /dev/i2c-1 or tcp://HOST:PORT. An HD44780 with an I²C
      backpack is hd44780:/dev/i2c-1. "sim" simulates a display.
  baud:
    name: Baud rate
    description: The rate that the display is set to, or "auto" to find it.
  model:
    name: Model
    description: A name such as LK202-25, or "auto" to ask the display.
  size:
    name: Size
    description: Columns and rows, such as 20x4. An HD44780 needs it.
  i2c_address:
    name: I²C address
    description: Such as 0x27, if it is not the usual one.
  backpack:
    name: Backpack
    description: The board behind an HD44780, if it is not a pcf8574, such as mjkdz, mcp23008 or plate.
  input:
    name: Keys
    description: >-
      A USB keypad, a remote control or a rotary encoder to use as the display's keys. The add-on
      starts only while it is plugged in.
