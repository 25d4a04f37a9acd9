/** How long work tells a person what it is doing. */
export interface Ui {
  step<T>(label: string, work: () => Promise<T>): Promise<T>;
  warn(message: string): void;
}

export const silentUi: Ui = { step: (_, work) => work(), warn: () => {} };
