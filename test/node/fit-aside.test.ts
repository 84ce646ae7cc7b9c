import { expect, test } from "vitest";
import { fitBroadband, fitBroadbandBy } from "../../src/array/broadband/broadband.js";
import { searchAside } from "../../src/node/fit-aside.js";
import { dipoles, F0 } from "../support/helpers.js";

const array = dipoles(2, 0.2);

test("a broadband model from another thread is the same to the last digit", async () => {
  const there = await fitBroadbandBy(array, (search) => searchAside(search, new AbortController().signal));
  const here = fitBroadband(array);
  expect(there.summary).toEqual({ ...here.summary, usable: true });
  expect(there.model.rational).toStrictEqual(here.model.rational);
  expect(there.model.noiseAt(F0)).toBe(here.model.noiseAt(F0));
});

test("the end of a run ends that thread's search", async () => {
  const ending = new AbortController();
  const fitting = fitBroadbandBy(array, (search) => searchAside(search, ending.signal));
  ending.abort();
  await expect(fitting).rejects.toThrow(/aborted/);
});
