// HiGHS in WebAssembly, for lcsvne/graph/milp.py.
import {urlOf} from "./python.mjs";

/** @type {Record<string, string>} where its name for an option is not scipy's */
const OPTIONS = {node_limit: "mip_max_nodes"};

export async function startHighs() {
  const highs = await (await import(urlOf("lib/highs.js"))).default();
  const {modelStatus, solutionStatus} = highs.constants;
  return {
    /**
     * @param {Record<string, number[]>} program
     * @param {Record<string, number>} options
     * @returns the fields of a `MilpResult`, with no values if there is no solution
     */
    solve({starts, indices, values, ...vectors}, options) {
      const size = {numCols: vectors.colCost.length, numRows: vectors.rowLower.length};
      const program = {...size, ...vectors, matrix: {format: "csr", ...size, starts, indices, values}};
      return highs.withModel(program, (/** @type {any} */ model) => {
        model.options.set({output_flag: false});
        for (const [name, value] of Object.entries(options)) model.options.set({[OPTIONS[name] ?? name]: value});
        const status = model.run().modelStatus;
        const isSolved = model.info.get("primal_solution_status") === solutionStatus.feasible;
        const solution = isSolved ? [...model.getSolution().colValue] : [];
        const bound = isSolved ? model.info.get("mip_dual_bound") : 0;
        return [solution, status === modelStatus.optimal, status === modelStatus.infeasible, bound];
      });
    },
  };
}
