blueprint:
  name: "orbitald: a notification"
  description: Covers a display's pages with a message when something happens.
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
    when:
      name: When
      selector:
        trigger:
    message:
      name: Message
      description: Plain text, or a template.
      selector:
        template:
    duration:
      name: Duration
      default: 5
      selector:
        number:
          min: 1
          max: 3600
          unit_of_measurement: s
          mode: box
    hold:
      name: Hold
      description: The message stays until it is dismissed, whatever the duration.
      default: false
      selector:
        boolean:
    until:
      name: Dismiss when
      description: >-
        Ends the message, such as when the door has closed again. A restart of Home Assistant then
        ends it too.
      default: []
      selector:
        trigger:
    flash:
      name: Flash the light
      default: false
      selector:
        boolean:
    tag:
      name: Tag
      description: >-
        A message replaces the one that has the same tag. By default each automation has its own.
      default: ""
      selector:
        text:

mode: restart

variables:
  link: !input display
  duration: !input duration
  hold: !input hold
  flash: !input flash
  tag: !input tag

# A restart or a reload ends the run that was waiting to dismiss the message.
triggers:
  - triggers: !input when
  - trigger: homeassistant
    event: start
    id: orbitald_start
  - trigger: event
    event_type: automation_reloaded
    id: orbitald_reload

actions:
  - variables:
      started: "{{ trigger.get('id') == 'orbitald_start' }}"
      own_tag: "{{ this.entity_id[-100:] }}"
  - if:
      - condition: template
        value_template: "{{ not started and trigger.get('id') != 'orbitald_reload' }}"
    then:
      - condition: template
        value_template: "{{ state_attr(link, 'display') is not none }}"
      - variables:
          message: !input message
      - action: mqtt.publish
        data:
          topic: "{{ state_attr(link, 'base_topic') }}/{{ state_attr(link, 'display') }}/call/notify"
          payload: >-
            {{ {'text': message | string, 'duration': none if hold else duration, 'hold': hold,
                'flash': flash, 'tag': own_tag if tag == '' else tag | string} | tojson }}
  # With no triggers, this does not wait. After a start, the end may have been missed.
  - wait_for_trigger: !input until
    timeout:
      seconds: "{{ 1 if started else 10 ** 9 }}"
  - condition: template
    value_template: "{{ wait.trigger is not none or wait.remaining == 0 }}"
  - wait_template: "{{ state_attr(link, 'display') is not none }}"
  - action: mqtt.publish
    data:
      topic: "{{ state_attr(link, 'base_topic') }}/{{ state_attr(link, 'display') }}/call/dismiss"
      payload: "{{ {'tag': own_tag if tag == '' else tag | string} | tojson }}"
