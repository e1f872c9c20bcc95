import type { Run } from '../built-in.ts';
import { InputBuffer } from './input-buffer.ts';
import { streamFailure, type Stream } from './stream.ts';
import { unlessAborted } from './waiting.ts';

export type StandardName = 'stdin' | 'stdout' | 'stderr';

/** Regina's names, OS/2's and the devices'. The default stream and the console go by the direction of use. */
export function standardName(name: string, isWriting: boolean): StandardName | undefined {
  if (name === '' || /^con:?$/i.test(name)) return isWriting ? 'stdout' : 'stdin';
  const found = /^(?:<(std\w+)>|(std\w+):?|\/dev\/(std\w+))$/i.exec(name);
  const word = (found?.[1] ?? found?.[2] ?? found?.[3])?.toLowerCase();
  return word === 'stdin' || word === 'stdout' || word === 'stderr' ? word : undefined;
}

export function standardStream({ host, signal }: Run, name: StandardName): Stream {
  const input = new InputBuffer(async () =>
    name === 'stdin' && host.read ? unlessAborted(host.read(), signal) : undefined,
  );
  return {
    state: 'READY',
    reason: '',
    input: () => input,
    write(bytes) {
      if (name === 'stdin') throw streamFailure('EBADF', 'Standard input cannot be written');
      const held = host.write(name, bytes);
      return held && unlessAborted(held, signal);
    },
    flush: () => undefined,
  };
}
