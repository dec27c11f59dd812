// An HTTP answer that says no.

export class Refusal extends Error {
  /** None if it is a proxy that refuses. */
  code: string | undefined;

  static async of(response: Response): Promise<Refusal> {
    const { code, message = `HTTP status ${response.status}` } = await response.json().catch(() => ({}));
    return Object.assign(new Refusal(String(message)), { code });
  }
}
