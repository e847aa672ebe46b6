blueprint:
  name: "orbitald: a page"
  description: >-
    Shows entities, or a template, on a page of a display. The page is sent again whenever Home
    Assistant, the broker or the daemon has been away.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    display:
      name: Display
      description: The Link sensor of the display.
      selector:
        entity:
          filter:
            integration: mqtt
            domain: binary_sensor
            device_class: connectivity
    page:
      name: Page name
      description: Give each automation its own.
      default: home
      selector:
        text:
    entities:
      name: Entities
      description: Each gets a row, with its name at the left and its state at the right.
      default: []
      selector:
        entity:
          multiple: true
    template:
      name: Template
      description: >-
        If this is not empty, each of its lines is a row, and the entities only say when to update
        the page.
      default: ""
      selector:
        template:
    every_minute:
      name: Update every minute
      description: For a template that shows the time.
      default: false
      selector:
        boolean:
    duration:
      name: Length of its turn
      default: 5
      selector:
        number:
          min: 1
          max: 3600
          unit_of_measurement: s
          mode: box
    priority:
      name: Priority
      description: Only the pages with the highest priority take turns.
      default: 0
      selector:
        number:
          min: -100
          max: 100
          mode: box

mode: restart

variables:
  link: !input display
  page: !input page
  entities: !input entities
  lines: !input template  # a variable named "template" would break every template below
  duration: !input duration
  priority: !input priority

triggers:
  - trigger: state
    entity_id: !input entities
  # An attribute of the link changes at each connect of the daemon.
  - trigger: state
    entity_id: !input display
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  - trigger: time_pattern
    minutes: "*"
    enabled: !input every_minute

conditions:
  - condition: template
    value_template: "{{ state_attr(link, 'display') is not none }}"

actions:
  - variables:
      rows: >-
        {% set found = namespace(rows=(lines | string).splitlines()) %}
        {% for entity in entities if lines == '' %}
          {% if not has_value(entity) %}
            {% set value = '--' %}
          {% elif state_attr(entity, 'unit_of_measurement') %}
            {% set value = states(entity, rounded=true, with_unit=true) %}
          {% else %}
            {% set value = state_translated(entity) %}
          {% endif %}
          {% set name = (state_attr(entity, 'friendly_name') or entity) | string %}
          {% set room = state_attr(link, 'cols') - value | length - 1 %}
          {# A long state keeps the whole name, and the row scrolls. #}
          {% set name = name[:room].ljust(room) if room >= 4 else name %}
          {% set found.rows = found.rows + [name ~ ' ' ~ value] %}
        {% endfor %}
        {{ found.rows }}
  - if:
      - condition: template
        value_template: "{{ rows | length > state_attr(link, 'rows') }}"
    then:
      - stop: The page has more rows than the display. Put the rest on a second page.
        error: true
  - action: mqtt.publish
    data:
      topic: "{{ state_attr(link, 'base_topic') }}/{{ state_attr(link, 'display') }}/call/page"
      payload: >-
        {{ {'page': page | string, 'rows': rows, 'duration': duration, 'priority': priority | int}
           | tojson }}
