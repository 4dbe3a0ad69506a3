declare module "ozstep-worker" {
  /** The bundled text of `worker.ts`. */
  const text: string;
  export default text;
}
