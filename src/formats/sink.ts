/** Where writers put their text. */
export interface TextSink {
  write(text: string): void;
  /** Whether enough has gathered that the writer should await `flush`. */
  readonly full: boolean;
  flush(): Promise<void>;
}
