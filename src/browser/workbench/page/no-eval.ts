// The page's policy forbids compiling code. Zod tries it as each schema is made, so this is imported before any is.
import * as z from "zod";

z.config({ jitless: true });
