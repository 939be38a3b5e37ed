import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { cliPath } from '../cli-process.js';

export const GROOT_PROJECT = {
  'robot.btproj': `<root BTCPP_format="4" project_name="Robot">
  <include path="main.xml"/>
  <include path="parts/dock.xml"/>
  <TreeNodesModel>
    <Action ID="Align"><input_port name="within" type="double" default="0.05">How close, in metres.</input_port></Action>
  </TreeNodesModel>
</root>`,
  'main.xml': '<root BTCPP_format="4"><BehaviorTree ID="Main"><SubTree ID="Dock"/></BehaviorTree></root>',
  'parts/dock.xml': `\uFEFF<root BTCPP_format="4">\r\n\t<BehaviorTree ID="Dock">\r\n\t\t<Align within='0.1' />\r\n\t</BehaviorTree>\r\n</root>\r\n`,
  'package.xml': '<package format="3"/>',
};

/** Runs `missiontree edit` until the test ends, and gives its address. */
export async function editedFolder(folder: string, ...flags: string[]): Promise<string> {
  const child = spawn(process.execPath, [cliPath, 'edit', folder, '--port', '0', ...flags]);
  onTestFinished(() => void child.kill());
  const lines = [];
  for await (const line of createInterface(child.stderr)) {
    const [url] = /http:\/\/[\d.:]+\d/.exec(line) ?? [];
    if (url) return url;
    lines.push(line);
  }
  throw new Error(lines.join('\n'));
}
