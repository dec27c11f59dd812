// The page's terminals, each under a line that says whose it is.

import type { JSX } from "preact";
import type { Action } from "../../core/shell/actions.ts";
import { escapeLine } from "../../core/text/mod.ts";
import { TerminalPane } from "../terminal/terminal_pane.tsx";
import { attempt } from "../ui/dialogs.tsx";
import { Avatar, classes, tinted, Tool, Warning } from "../ui/widgets.tsx";
import { perform } from "./actions.ts";
import type { Editing } from "./editing.tsx";
import { STATES } from "./header.tsx";
import type { Pane, Workspace } from "./workspace.ts";

interface PanesProps {
  workspace: Workspace;
  editing: Editing;
}

export function Panes(props: PanesProps): JSX.Element {
  return (
    <div class="panes">
      {props.workspace.panes.value.map((pane) => <Terminal key={pane.id} pane={pane} {...props} />)}
    </div>
  );
}

function Terminal({ pane, workspace, editing }: PanesProps & { pane: Pane }): JSX.Element {
  const { connection } = pane;
  const [state, welcome, pid] = [connection.state.value, connection.welcome.value, connection.pid.value];
  const hasCompany = workspace.panes.value.length > 1;
  const title = welcome ? `thread ${welcome.tid}` : "new thread";
  const act = (action: Action) => {
    if (action.kind === "edit") editing.open(action, connection);
    else attempt(() => perform(action, connection));
  };
  const select = ({ target }: Event) => (target as Element).closest("button") ?? workspace.select(connection);
  return (
    <section
      class={classes("panel pane", hasCompany && workspace.focused.value === connection && "focused")}
      style={welcome && tinted(welcome.tid)}
      aria-label={`Terminal of ${title}`}
      data-connected={String(state === "online")}
    >
      <div class="row pane-title" onClick={select}>
        {welcome && <Avatar tid={welcome.tid} away={state !== "online"} />}
        <b class="clip">{escapeLine(connection.context.value.name)}</b>
        <span class="muted clip">{title}{pid >= 0 && `, child of ${pid}`}</span>
        {welcome && welcome.role !== workspace.welcome.value?.role && <span class="tag">{welcome.role}</span>}
        {state !== "online" && <span class={`tag ${STATES[state].look}`}>{STATES[state].label}</span>}
        {hasCompany && (
          <Tool
            label={`Close ${title}`}
            icon="close"
            look="push"
            onClick={() => workspace.close(pane)}
          />
        )}
      </div>
      {state === "refused" && <Warning>{escapeLine(connection.reason.value ?? "")}</Warning>}
      <div class="pane-body" onFocusIn={() => workspace.focused.value = connection}>
        <TerminalPane connection={connection} onAction={act} />
      </div>
    </section>
  );
}
