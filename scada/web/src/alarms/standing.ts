import type { Alarm } from "../protocol";
import type { View } from "../view";
import type { AlarmList, AlarmStatus } from "./messages";

export type Standing = Alarm & AlarmStatus;

const ALARM_LIST = "machine.alarm_list";

const NORMAL = {
  state: "normal",
  active: false,
  first_out: false,
  raised_ms: null,
  shelved_until_ms: null,
  user: "",
  comment: "",
} as const;

export const pointOf = (alarm: Alarm) => `alarms.${alarm.name}`;
export const asks = ({ state }: Standing) => state === "unacknowledged" || state === "returned";
export const sounds = (alarm: Standing) => asks(alarm) || alarm.state === "acknowledged";

/** The last list that came, so that an outage takes no alarm off the screen. */
export function alarmList(view: View): AlarmList {
  const json = view.lastGoodValue(ALARM_LIST);
  return typeof json === "string" ? JSON.parse(json) : { alarms: [], problem: "" };
}

/** Those that are not normal, in the controller's order: the most urgent first. */
export function abnormalAlarms(view: View): Standing[] {
  return alarmList(view).alarms.flatMap((status) => {
    const alarm = view.catalog.alarms.find(({ name }) => name === status.name);
    return alarm ? { ...alarm, ...status } : [];
  });
}

export function allAlarms(view: View): Standing[] {
  const abnormal = new Map(abnormalAlarms(view).map((alarm) => [alarm.name, alarm]));
  return view.catalog.alarms.map((alarm) => abnormal.get(alarm.name) ?? { ...alarm, ...NORMAL });
}

/** Only then may an empty list be shown as "no alarms". */
export function alarmsAreKnown(view: View): boolean {
  return view.quality(ALARM_LIST) === "good";
}
