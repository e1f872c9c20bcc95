import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect } from 'chai';
import { describeWith } from '../support/programs.ts';

describeWith(['systemd-analyze'], 'the systemd unit', (program) => {
  it('passes systemd-analyze verify without remark', () => {
    const unit = path.resolve(import.meta.dirname, '../../docs/sreserve.service');
    const { status, stderr } = spawnSync(program, ['verify', unit], { encoding: 'utf8' });
    expect(status, stderr).to.equal(0);
    expect(stderr).not.to.include('sreserve.service');
  });
});
