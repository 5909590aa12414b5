format: 1
title: Faults of the arc and its supplies
# One fault trips one alarm.
always:
  - TO_INT(alarms.no_arc) + TO_INT(alarms.arc_lost) + TO_INT(alarms.arc_stuck_on)
    + TO_INT(alarms.gas_lost) + TO_INT(alarms.wire_lost) + TO_INT(alarms.vessel_loose)
    + TO_INT(alarms.arc_sensor) + TO_INT(alarms.travel_behind) + TO_INT(alarms.no_steps) <= 1
scenarios:
  No ignition trips after 2 s, with no travel:
    steps:
      - fault: {source: no_ignition}
      - press: start_girth_pb
      - wait_until: arc_enable
        within: 1s
      - expect: alarms.no_arc AND NOT (arc_enable OR motor_enable)
        after: 2s ± 0.02s
      - expect: {motor_steps: 0, seam_incomplete: false}
      - clear_fault: source
      - press: reset_pb
      - press: start_girth_pb
      - expect: motor_enable AND NOT alarm_beacon
        within: 2s

  An arc that is out for 0.5 s trips:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {work_clamp: fallen_off}
      - expect: alarms.arc_lost AND NOT (arc_enable OR motor_enable)
        after: 0.5s ± 0.02s
      - expect: seam_incomplete AND alarm_beacon
        within: 20ms

  A shorter break is ridden through, and leaves a gap:
    model: {lever: long, shell_mm: 50}
    steps:
      - set: {seam_length_mm: 50}
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - fault: {work_clamp: fallen_off}
      - wait: 0.3s
      - clear_fault: work_clamp
      - wait_until: seam_done
        within: 15s
      - expect: {model.gap_mm: 1.93 ± 0.1}
        note: 0.3 s at 6.43 mm/s

  The gas runs out, and the arc is off before the weld is porous:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {gas: empty}
      - expect: alarms.gas_lost AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - expect: {model.porous_mm: 0}
        for: 1s
      - press: reset_pb
      - expect: {machine.state: idle, machine.waiting_for: shielding gas}

  The wire runs out:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {wire: empty}
      - expect: alarms.wire_lost AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - wait: 1s

  A poor work clamp gives all three warnings, and a seam that is not fused:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {work_clamp: poor}
      - expect: alarms.current_off AND alarms.voltage_off AND alarms.heat_input_low AND alarm_beacon
        within: 4s
      - expect: motor_enable AND model.unfused_mm > 0.0
      - clear_fault: work_clamp
      - expect: NOT alarm_beacon
        within: 4s

  The warnings begin at 10 %:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - do: set_source
        with: {current_a: 164, voltage_v: 17.2}
      - expect: NOT alarm_beacon
        for: 2s
      - do: set_source
        with: {current_a: 166, voltage_v: 17}
      - expect: alarms.current_off AND alarms.voltage_off AND NOT alarms.heat_input_low
        within: 1s

  Too fast a seam is too cold for the thick wall:
    steps:
      - set: {girth_rpm: 2.5}
      - press: start_girth_pb
      - wait: 4s
      - expect: {alarms.heat_input_low: true, heat_input_j_mm: 214 ± 2%}
        note: 2850 W at 13.3 mm/s, where the wall needs 221 J/mm
      - press: reset_pb
      - set: {wall_mm: 4.76}
      - press: start_girth_pb
      - wait: 4s
      - expect: motor_enable AND NOT alarms.heat_input_low

  A stuck trigger is reported, but software can't put the arc out:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {arc_enable: stuck_on}
      - press: stop_pb
      - expect: alarms.arc_stuck_on
        within: 0.5s
      - expect_damage: welded without gas
        within: 1s
      - expect_damage: burnt through
        within: 3s
      - press: reset_pb
      - expect: machine.faulted

  A current sensor off its scale holds the seam:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {arc_current_a: out_of_range}
      - expect: alarms.arc_sensor AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - expect: {machine.state: held, gas_valve: true}
        for: 2s
      - clear_fault: arc_current_a
      - press: start_girth_pb
      - expect: motor_enable
        within: 2s

  A gas valve that stays shut can't be noticed:
    steps:
      - fault: {gas_valve: stuck_off}
      - press: start_girth_pb
      - wait: 4s
      - expect: {alarm_beacon: false, model.porous_mm: 20 ± 1}
      - expect_damage: welded without gas

  A stuck servo can't be noticed:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - expect: {model.unwoven_mm: 0}
      - fault: {servo: stuck}
      - wait: 5s
      - expect: model.unwoven_mm > 20.0 AND NOT alarm_beacon
