-- Does each result printed in a publication agree with the computed one, and if not, why?
--
-- verdict is one of:
--   unmatched    no current estimate, or more than one, answers to the printed result
--   unexplained  they differ by more than the printed rounding allows, and no reason is recorded
--   explained    they differ by more than that, for the reason given
--   agrees       they differ by no more than that
-- Rows come in that order. Changing a published fishery's data or assumptions moves the results.
WITH compared AS (
    SELECT p.*, e.estimate_id, e.unit,
           CASE p.statistic WHEN 'value' THEN e.value WHEN 'se' THEN e.se
                            WHEN 'lower' THEN e.lower WHEN 'upper' THEN e.upper END AS computed,
           count(e.estimate_id) OVER (PARTITION BY p.load_id, p.sheet, p.line) AS matches
    FROM printed_results AS p
    LEFT JOIN (SELECT * FROM estimate_details WHERE is_current) AS e
      ON e.fishery = p.fishery AND e.estimator = p.estimator AND e.scenario = p.scenario
     AND e.quantity = p.quantity AND e.method IS NOT DISTINCT FROM p.method
     AND e.year IS NOT DISTINCT FROM p.year AND e.area IS NOT DISTINCT FROM p.area
     AND e.sector IS NOT DISTINCT FROM p.sector AND e.category IS NOT DISTINCT FROM p.category
)
SELECT CASE WHEN matches <> 1 OR computed IS NULL THEN 'unmatched'
            -- The last term absorbs binary rounding in a difference of exactly the tolerance.
            WHEN abs(computed - value) <= tolerance + 1e-12 * abs(value) THEN 'agrees'
            WHEN reason IS NULL THEN 'unexplained'
            ELSE 'explained' END AS verdict,
       fishery, citation, estimator, method, scenario, year, area, sector, category, quantity,
       statistic, value AS printed, computed, computed - value AS difference, tolerance, unit,
       estimate_id, reason
FROM compared
ORDER BY list_position(['unmatched', 'unexplained', 'explained', 'agrees'], verdict),
         fishery, load_id, sheet, line, estimate_id;
