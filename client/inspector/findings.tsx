// What fsck found, each cause with its cost and the blocks that it names.

import type { JSX } from "preact";
import type { DiskView } from "../../core/inspect/views.ts";
import { ranges } from "../../core/text/mod.ts";
import { Button, Icon } from "../ui/widgets.tsx";

export function Findings(
  { findings, onShow }: { findings: DiskView["findings"]; onShow?: (block: number) => void },
): JSX.Element {
  return (
    <ul class="findings" aria-label="Findings">
      {findings.map(({ kind, message, cost, guess, blocks }, i) => (
        <li key={i} class="sheet">
          <div class="row wrap">
            <Icon name="warning" />
            <h2 class="capital">{kind.replaceAll("-", " ")}</h2>
            {onShow && blocks.length > 0 && (
              <Button
                label={`Show ${blocks.length > 1 ? "blocks" : "block"} ${ranges(blocks, 2)}`}
                look="push"
                onClick={() => onShow(blocks[0])}
              />
            )}
          </div>
          <p>{message}</p>
          <dl>
            {guess && <dt>Likely cause</dt>}
            {guess && (
              <dd>
                <b>{guess}</b>
              </dd>
            )}
            <dt>Cost</dt>
            <dd>{cost}</dd>
          </dl>
        </li>
      ))}
    </ul>
  );
}
