import type { BandSearch, FoundBand } from "../array/broadband/search.js";
import type { Simulator } from "../circuit/simulator.js";
import type { Intake } from "../import/files.js";
import type { ResultWording } from "./design/wording.js";
import type { Progress } from "./progress.js";

/** What a study works with, beside its settings. */
export interface Means extends Intake {
  simulator: Simulator;
  /** Where there is another thread: the search for a broadband model, on that. */
  searchAside?: (search: BandSearch) => Promise<FoundBand>;
  /** Takes work that will be needed later, for the time in which the simulator is awaited. */
  meanwhile?: (chores: (() => unknown)[]) => void;
  progress: Progress;
  wording: () => Promise<ResultWording>;
  /** All that `warn` has been told. Results hold this very list, so later warnings reach them too. */
  warnings: string[];
}
