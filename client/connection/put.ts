// A PUT that says how far it has come, which `fetch` cannot.

interface Put {
  headers: Headers;
  body: Uint8Array;
  /** Gets the share that is sent, from 0 to 1. */
  onProgress(done: number): void;
}

/** As with `fetch`, it rejects only if there is no answer. Of the answer, it keeps the status and the body. */
export function put(url: URL, { headers, body, onProgress }: Put): Promise<Response> {
  return new Promise<XMLHttpRequest>((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("PUT", url);
    for (const [name, value] of headers) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => total > 0 && onProgress(loaded / total);
    request.onload = () => resolve(request);
    request.onerror = request.onabort = reject;
    request.send(body as Uint8Array<ArrayBuffer>);
  }).then(({ responseText, status }) => new Response(responseText || null, { status }));
}
