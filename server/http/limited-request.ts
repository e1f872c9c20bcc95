import { IncomingMessage } from 'node:http';

/** A request that counts its body as Node parses it, so that LIMITBODY holds whoever reads the body, and however. */
export class LimitedRequest extends IncomingMessage {
  bodyBytes = 0;
  maxBodyBytes = Infinity;
  onTooLarge: (() => void) | undefined;

  override push(chunk: Buffer | null, encoding?: BufferEncoding): boolean {
    // Not even the end is passed on, or a reader would take the part for the whole.
    if (this.bodyBytes > this.maxBodyBytes) return true;
    this.bodyBytes += chunk?.length ?? 0;
    if (this.bodyBytes <= this.maxBodyBytes) return super.push(chunk, encoding);
    this.onTooLarge?.();
    return true;
  }
}
