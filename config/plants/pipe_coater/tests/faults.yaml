# Where `machine.reason` is checked, it shows that no other alarm tripped as well.
format: 1
title: Faults and alarms
scenarios:
  A slow feed is warned of after the 3 s mask and 2 s more, and its stretches are logged:
    steps:
      - select: manual
      - set: {throttle_preset: 73}
        note: 2.40 m/min, or 0.04 m/s
      - mark: start
      - press: start_pb
      - expect: alarms.speed_warning
        after: 5s ± 0.05s
        since: start
      - wait_until: cable_position >= 0.55
        within: 15s
      - expect: horn AND run_valve
      - set: {working_pressure: 8}
      - wait_until: cable_position >= 1.02
        within: 15s
      - expect: {alarms.speed_warning: false, off_speed_log: 0.1-0.6 m}
      - set: {working_pressure: 5}
      - wait_until: cable_position >= 1.35
        within: 15s
      - press: stop_pb
      - press: reset_pb
      - expect: {off_speed_log: "0.1-0.6 m, 1.0-1.4 m", model.film_most_pct: 125 ± 2}
      - do: load_pipe
      - wait: 0.1s
      - press: start_pb
      - expect: {off_speed_log: none}

  A full log lets its last stretch grow:
    steps:
      - select: manual
      - set: {throttle_preset: 73}
      - press: start_pb
      - wait: 6s
      - press: stop_pb
      - press: start_pb
      - wait: 6s
      - press: stop_pb
      - press: start_pb
      - wait: 6s
      - press: stop_pb
      - press: start_pb
      - wait: 6s
      - press: stop_pb
      - press: start_pb
      - wait: 6s
      - press: stop_pb
      - press: start_pb
      - wait: 6s
      - press: stop_pb
      - press: start_pb
      - wait: 6s
      - expect: LEN(off_speed_log) = 64 AND RIGHT(off_speed_log, 9) = '1.3-1.8 m'
        note: Seven pulls of 6.2 s at 0.04 m/s. The sixth is watched from 1.35 m, and the seventh ends at 1.72 m

  A fast feed is warned of at 3.45 m/min and trips at 3.9:
    steps:
      - select: manual
      - set: {throttle_preset: 100, working_pressure: 6.3}
      - press: start_pb
      - wait: 8s
      - expect: alarms.speed_warning AND run_valve
      - set: {working_pressure: 8}
      - wait_until: cable_speed > 3.9
        within: 3s
      - expect: alarms.speed_trip AND NOT run_valve
        after: 2s ± 0.3s

  Under 2.1 m/min there is no paint, and it trips:
    always: [NOT spray_enable]
    steps:
      - select: manual
      - set: {throttle_preset: 60}
      - mark: start
      - press: start_pb
      - expect: {machine.reason: Feed over 30 % off.}
        after: 5s ± 0.05s
        since: start

  A snagged head loses its paint at once, and trips on slip:
    steps:
      - press: start_pb
      - wait: 5s
      - mark: snag
      - fault: {head: snagged}
      - expect: NOT spray_enable
        within: 0.05s
      - expect: {machine.reason: Cable lags the roller., throttle_cmd: 91.3 ± 1}
        after: 1s ± 0.05s
        since: snag

  With paint on the roller the head can't break away:
    steps:
      - fault: {roller: painted}
      - press: start_pb
      - expect: {alarms.slip: true, model.head_m: 0, model.paint_used_l: 0}
        within: 1.2s

  The loop makes up for a worn sleeve, which is reported:
    steps:
      - fault: {roller: worn_sleeve}
      - press: start_pb
      - wait: 10s
      - expect: {alarms.creep: true, cable_speed: 3 ± 1%, roller_speed: 34.1 ± 1%}
        note: 3 m/min on 28 mm

  Loose nuts give a warning, bar a restart, and end in slip:
    steps:
      - press: start_pb
      - fault: {spring: loose_nuts}
      - wait_until: alarms.low_pinch
        within: 25s
      - expect: {pinch_force: 51.3 ± 0.1, run_valve: true}
      - press: stop_pb
      - press: start_pb
      - expect: {machine.state: held}
      - do: set_spring
      - wait: 0.1s
      - press: start_pb
      - expect: run_valve
      - expect: alarms.slip
        within: 50s

  Stiff wheels are reported, and the pull goes on:
    steps:
      - press: start_pb
      - wait: 3s
      - fault: {head: stiff}
      - expect: alarms.high_drag AND run_valve
        after: 2s ± 0.05s
      - expect: NOT alarms.surging
        for: 15s

  A stretchy cable bands the film, and is reported:
    steps:
      - fault: {cable: stretchy}
      - press: start_pb
      - expect: alarms.surging
        within: 15s
      - wait: 15s
      - expect: run_valve AND (model.film_least_pct < 80.0 OR model.film_most_pct > 120.0)

  Tugging the outgoing cable trips:
    steps:
      - press: start_pb
      - wait: 5s
      - fault: {cable: tugged}
      - expect: {machine.reason: Cable outruns the roller.}
        after: 1s ± 0.05s

  An unclipped cable stops the paint and trips, but can be jogged:
    steps:
      - press: start_pb
      - wait: 5s
      - mark: unclipped
      - fault: {cable: unclipped}
      - expect: NOT spray_enable
        within: 0.05s
      - expect: {machine.reason: No tension in the cable.}
        after: 2s ± 0.05s
        since: unclipped
      - select: test
      - press: reset_pb
      - press: start_pb
      - hold: jog_pb
      - expect: run_valve
        for: 4s

  A sagging supply gives a warning, and trips at 3 bar:
    steps:
      - press: start_pb
      - fault: {supply: no_delivery}
      - wait_until: alarms.weak_air
        within: 40s
      - press: stop_pb
      - press: start_pb
      - expect: {machine.state: held}
      - set: {supply_pressure_ok: true}
      - press: start_pb
      - wait_until: alarms.low_pressure
        within: 70s
      - expect: {air_pressure: 3 ± 0.01, run_valve: false}

  A clogged filter trips once air flows:
    steps:
      - fault: {filter: clogged}
      - press: start_pb
      - expect: {machine.reason: Air pressure below 3 bar.}
        within: 2s
      - expect: {air_pressure: 5}
        within: 0.1s

  A run valve that stays shut trips:
    steps:
      - fault: {run_valve: stuck_off}
      - press: start_pb
      - expect: {machine.reason: "Air on, but no roller speed."}
        within: 1.5s
      - clear_fault: run_valve
      - press: reset_pb
      - press: start_pb
      - expect: run_valve
        for: 3s

  A run valve that stays open is overruled by the throttle before the head hits the puller:
    model: {pipe_m: 1}
    steps:
      - set: {pipe_length: 1}
      - press: start_pb
      - fault: {run_valve: stuck_on}
      - wait_until: lamp_done
        within: 25s
      - expect: alarms.runaway AND throttle_cmd = 0.0
        after: 2s ± 0.1s
      - wait: 3s
      - press: reset_pb
      - expect: {machine.state: idle, model.roller_rpm: 0}
        for: 3s
      - clear_fault: run_valve
      - do: load_pipe
      - wait: 0.1s
      - press: start_pb
      - expect: {throttle_cmd: 91.3 ± 0.1, run_valve: true}

  A blocked nozzle trips:
    steps:
      - press: start_pb
      - wait: 3s
      - fault: {nozzle: blocked}
      - expect: {machine.reason: No paint flow., alarms.paint_warning: false}
        after: 2s ± 0.05s

  A clogged nozzle thins the film, and is reported:
    steps:
      - fault: {nozzle: clogged}
      - press: start_pb
      - wait: 15s
      - expect: {alarms.paint_warning: true, run_valve: true, film: 60 ± 1, model.film_mean_pct: 60 ± 1}

  A paint valve that stays open is overruled by the pump before the pipe floods:
    steps:
      - press: start_pb
      - wait: 5s
      - fault: {spray_enable: stuck_on}
      - mark: stop
      - press: stop_pb
      - expect: alarms.paint_runs_on
        after: 2s ± 0.1s
        since: stop
      - wait: 0.5s
      - press: reset_pb
      - expect: {machine.state: idle, paint_flow: 0}
        for: 8s
      - clear_fault: spray_enable
      - press: start_pb
      - expect: {paint_flow: 9.5 ± 1%}
        within: 1s

  A dead measuring wheel looks like slip:
    steps:
      - press: start_pb
      - wait: 5s
      - fault: {encoder: dead}
      - expect: {machine.reason: Cable lags the roller., throttle_cmd: 91.3 ± 1}
        within: 1.1s

  A length that freezes or jumps trips, and so does a speed of zero:
    steps:
      - press: start_pb
      - wait: 5s
      - fault: {cable_position: frozen}
      - expect: {machine.reason: Cable's speed and length disagree.}
        within: 1s
      - clear_fault: cable_position
      - press: reset_pb
      - press: start_pb
      - wait: 2s
      - fault: {cable_speed: stuck_off}
      - expect: {machine.reason: Cable's speed and length disagree.}
        within: 1s
      - clear_fault: cable_speed
      - press: reset_pb
      - press: start_pb
      - wait: 2s
      - fault: {cable_position: stuck_on}
      - expect: {machine.reason: Cable's speed and length disagree.}
        within: 0.05s

  A broken transmitter raises one alarm:
    steps:
      - press: start_pb
      - wait: 5s
      - fault: {air_pressure: out_of_range}
      - expect: {machine.reason: An analogue signal is off its scale., alarms.weak_air: false, run_valve: false}
        for: 3s

  Valves that are stuck open do not defeat the emergency stop:
    steps:
      - press: start_pb
      - wait: 20s
      - fault: {run_valve: stuck_on, spray_enable: stuck_on}
      - set: {estop_ok: false}
      - expect: {alarms.runaway: true, throttle_cmd: 0, alarms.paint_runs_on: true, paint_setpoint: 0}
        after: 2s ± 0.1s
      - expect: model.roller_rpm < 0.1
        within: 3s
        for: 10s

  Valves that are stuck open do not defeat the guard:
    steps:
      - press: start_pb
      - wait: 20s
      - fault: {run_valve: stuck_on, spray_enable: stuck_on}
      - set: {guard_closed: false}
      - expect: {alarms.runaway: true, throttle_cmd: 0, alarms.paint_runs_on: true, paint_setpoint: 0}
        after: 2s ± 0.1s
      - expect: model.roller_rpm < 0.1
        within: 3s
        for: 10s
