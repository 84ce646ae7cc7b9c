import { CMatrix } from "../math/cmatrix.js";
import { type Complex, complex, ONE, polar, ZERO } from "../math/complex.js";
import { DEGREE } from "../math/real.js";
import type { Direction, Polarization, Radiation } from "./array.js";
import { ETA } from "./constants.js";

/** The row that picks a polarization out of (E_θ, E_φ). x and y follow Ludwig's third definition; the hands, IEEE. */
function projection(polarization: Exclude<Polarization, "total">, phi: number): Complex[] {
  const [cos, sin] = [Math.cos(phi * DEGREE), Math.sin(phi * DEGREE)];
  switch (polarization) {
    case "theta":
      return [ONE, ZERO];
    case "phi":
      return [ZERO, ONE];
    case "x":
      return [complex(cos), complex(-sin)];
    case "y":
      return [complex(sin), complex(cos)];
    case "rhcp":
      return [complex(Math.SQRT1_2), polar(Math.SQRT1_2, Math.PI / 2)];
    case "lhcp":
      return [complex(Math.SQRT1_2), polar(Math.SQRT1_2, -Math.PI / 2)];
  }
}

/** G, with one row (two for `total`), such that the directivity is |G I|² / Iᴴ H I. */
export function beamMatrix(radiation: Radiation, direction: Direction, polarization: Polarization): CMatrix {
  const fields = radiation.fieldsAt(direction);
  const picked =
    polarization === "total" ? fields : CMatrix.fromRows([projection(polarization, direction.phi)]).mul(fields);
  return picked.scale(Math.sqrt((4 * Math.PI) / ETA));
}
