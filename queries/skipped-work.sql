-- What could not be estimated, and what would supply it?
--
-- This is as of each estimator's latest run. `discards status` says what has changed since.
SELECT fishery, scenario, estimator, year, subject, message, remedy
FROM current_notes
WHERE level IN ('skipped', 'error')
ORDER BY ALL;
