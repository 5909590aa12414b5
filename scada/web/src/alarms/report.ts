import { useEffect, useState } from "preact/hooks";
import { request } from "../http";
import type { View } from "../view";
import { words } from "../words";

const REFRESH_MS = 2000;

interface Report<Body> {
  body: Body | null;
  /** Why there is no body, or nothing while the first answer is on its way. */
  problem: string;
}

/** Keeps one of the plant's alarm reports fresh. A failed request leaves no old figures on the screen. */
export function useReport<Body>(view: View, query: string): Report<Body> {
  const path = `/api/plants/${encodeURIComponent(view.catalog.name)}/alarms/${query}`;
  const [report, setReport] = useState<Report<Body> & { path: string }>();
  useEffect(() => {
    let timer: number | undefined;
    let wanted = true;
    async function refresh(): Promise<void> {
      const answer = await request<Body>("GET", path);
      if (!wanted) return;
      if (answer.ok) setReport({ path, body: answer.body, problem: "" });
      else setReport({ path, body: null, problem: view.say(answer.reason) || words.noServer });
      timer = setTimeout(refresh, REFRESH_MS);
    }
    void refresh();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path]);
  return report?.path === path ? report : { body: null, problem: "" };
}
