/** The words of each language, which the editor colours and completes. */

/** @param {string} text */
const list = (text) => text.trim().split(/\s+/);

export const CP_WORDS = list(`product include type variable rule cost section bool description image
  default hidden parent group unit base when per if then else in not allow forbid from true false
  all_different all_equal at_least at_most exactly total define step decimals amount grid
  min max abs ceil floor round component choose count sum all any last root material internal
  text length required picture of language label validate formerly`);

export const COOM_WORDS = list(`product structure enumeration behavior attribute num string Bool
  explanation condition require imply default define combinations allow forbid minimize maximize
  root count sum min max True False`);

export const UVL_WORDS = list(`namespace imports include as features constraints constraint
  mandatory optional alternative or cardinality abstract true false`);
