blueprint:
  name: "orbitald: a question"
  description: >-
    Asks a question on a display, and runs the actions of the answer that is chosen on its keypad.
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
    question:
      name: Question
      description: Plain text, or a template.
      selector:
        template:
    first_answer:
      name: First answer
      default: "Yes"
      selector:
        text:
    first_actions:
      name: Actions for the first answer
      default: []
      selector:
        action:
    second_answer:
      name: Second answer
      default: "No"
      selector:
        text:
    second_actions:
      name: Actions for the second answer
      default: []
      selector:
        action:
    third_answer:
      name: Third answer
      description: Leave it empty for two answers.
      default: ""
      selector:
        text:
    third_actions:
      name: Actions for the third answer
      default: []
      selector:
        action:
    timeout:
      name: Time to answer
      default: 30
      selector:
        number:
          min: 1
          max: 3600
          unit_of_measurement: s
          mode: box
    no_answer_actions:
      name: Actions for no answer
      description: >-
        The time ran out, the question was cancelled, the daemon went away, or it refused to ask,
        for a reason that is then in Home Assistant's log.
      default: []
      selector:
        action:

mode: single
max_exceeded: silent

variables:
  link: !input display
  question: !input question
  first: !input first_answer
  second: !input second_answer
  third: !input third_answer
  timeout: !input timeout

triggers: !input when

actions:
  - variables:
      base_topic: "{{ state_attr(link, 'base_topic') }}"
      request_id: "question-{{ context.id }}"
  - if:
      - condition: template
        value_template: "{{ state_attr(link, 'display') is none }}"
    then:
      - sequence: !input no_answer_actions
      - stop: The daemon is away.
  # A refusal comes at once, so the subscription to the answer must be made before the question goes.
  - parallel:
      - sequence:
          - delay:
              milliseconds: 500
          - action: mqtt.publish
            data:
              topic: "{{ base_topic }}/rpc"
              payload: >-
                {{ {'id': request_id, 'method': 'ask', 'params': {
                      'display': state_attr(link, 'display'), 'text': question | string,
                      'options': [first, second, third] | map('string') | select | list,
                      'timeout': timeout}} | tojson }}
      - sequence:
          # The daemon's timeout starts anew at each key, and only once the question is showing.
          - wait_for_trigger:
              - trigger: mqtt
                topic: "{{ base_topic }}/rpc/reply"
                value_template: "{{ value_json.get('id') if value_json is mapping else '' }}"
                payload: "{{ request_id }}"
              - trigger: state
                entity_id: !input display
                to: unavailable
            timeout:
              seconds: "{{ timeout + 300 }}"
          - variables:
              reply: "{{ (wait.trigger or {}).get('payload_json', {}) }}"
              chosen: >-
                {% set answer = reply.get('result', {}).get('answer') %}
                {% set answers = [first, second, third] | map('string') | list %}
                {{ answers.index(answer) + 1 if answer in answers else 0 }}
          - if:
              - condition: template
                value_template: "{{ 'error' in reply }}"
            then:
              - action: system_log.write
                data:
                  logger: orbitald
                  level: warning
                  message: "{{ this.entity_id }} could not ask: {{ reply.error.message }}"
          - choose:
              - conditions: "{{ chosen == 1 }}"
                sequence: !input first_actions
              - conditions: "{{ chosen == 2 }}"
                sequence: !input second_actions
              - conditions: "{{ chosen == 3 }}"
                sequence: !input third_actions
            default: !input no_answer_actions
