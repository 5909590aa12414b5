"""A small conveyor plant that tests write to a folder and vary."""

PLANT = """\
format: 1
name: conveyor
scan: 10ms
devices:
  rack: {modbus_tcp: "127.0.0.1:5020", timeout: 200ms, watchdog: {time: 500ms, register: 9}}
tags:
  sel_auto:   {input: rack.discrete.0}
  sel_manual: {input: rack.discrete.1}
  sel_test:   {input: rack.discrete.2}
  pb_start:   {input: rack.discrete.3}
  pb_stop:    {input: rack.discrete.4}
  pb_reset:   {input: rack.discrete.5}
  estop_ok:   {input: rack.discrete.6}
  remote:     {input: rack.discrete.7}
  pb_jog:     {input: rack.discrete.8, operator: hold}
  guard_open: {input: rack.discrete.9, on_loss: true}
  jam:        {input: rack.discrete.10}
  at_end:     {input: rack.discrete.11}
  away:       {input: rack.discrete.12}
  mistake:    {input: rack.input.1, type: INT}
  load:       {input: rack.input.0, raw: [4000, 20000], range: [0, 80], unit: kg, deadband: 1, on_loss: 80}
  motor:      {output: rack.coil.0, safe: false}
  fan:        {output: rack.coil.1, safe: false, run_on: true}
  clamp:      {output: rack.coil.2, safe: hold}
  brake:      {output: rack.coil.3, safe: true}
  horn:       {output: rack.coil.4, indicator: true}
  speed:      {output: rack.holding.0, raw: [0, 1000], range: [0, 2], safe: 0, unit: m/s}
  run_on:     {setting: 2s, range: [0s, 1min]}
emergency_stop: estop_ok
machine:
  selector: {auto: sel_auto, manual: sel_manual, test: sel_test}
  remote: remote
  start: pb_start
  stop: pb_stop
  reset: pb_reset
  done: at_end
  home: {when: NOT away, label: the belt to come back}
  permissives:
    - {when: load < 70.0, label: a load under 70 kg}
interlocks:
  braked: {never: motor AND brake, drop: [clamp]}
alarms:
  guard: {when: guard_open AND good.guard_open, action: hold, label: Guard open}
  jammed: {when: jam, action: trip, label: Belt jammed}
  heavy: {when: load > 50.0 AND good.load, delay: 1s}
"""

# The input `mistake` makes the program go wrong in one way or another.
PROGRAM = """\
PROGRAM main
VAR cooling : TOF; table : ARRAY[1..3] OF INT; n : INT; zero : REAL; END_VAR
motor := machine.running AND (machine.auto OR pb_jog) OR machine.resetting OR mistake = 1;
brake := NOT motor OR mistake = 2;
clamp := machine.running;
cooling(IN := motor, PT := run_on);
fan := cooling.Q AND NOT machine.estopped;
speed := SEL(motor, 0.0, 1.5);
horn := machine.estopped OR machine.faulted OR motor;
CASE mistake OF
  3: n := 1 / (mistake - 3);
  4: n := table[mistake];
  5: WHILE TRUE DO n := n + 1; END_WHILE;
  6: speed := 9.0;
  7: speed := SQRT(zero - 1.0);
END_CASE;
END_PROGRAM
"""


def write_plant(folder, *edits, program=PROGRAM, model=None):
    """Each edit is (old, new), applied to the plant file."""
    text = PLANT
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    folder.mkdir(exist_ok=True)
    (folder / "plant.yaml").write_text(text, encoding="utf-8")
    (folder / "main.st").write_text(program, encoding="utf-8")
    if model:
        (folder / "model.py").write_text(model, encoding="utf-8")
    return folder
