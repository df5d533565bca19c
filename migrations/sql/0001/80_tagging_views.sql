CREATE VIEW survival_curves AS
SELECT fishery, dimensions->>'study' AS study, dimensions->>'condition' AS condition,
       (dimensions->>'hours')::DOUBLE AS hours, fish.value::BIGINT AS at_risk,
       curve.value AS survival, curve.se, curve.lower, curve.upper, curve.flags, curve.estimate_id
FROM current_estimates AS curve
JOIN current_estimates AS fish USING (fishery, estimator, dimensions)
WHERE estimator = 'survival-curve' AND curve.quantity = 'survival' AND fish.quantity = 'at_risk';
COMMENT ON VIEW survival_curves IS 'Current Kaplan-Meier curves. Survival holds from one row''s hours until the next row''s.';
COMMENT ON COLUMN survival_curves.study IS 'The study.';
COMMENT ON COLUMN survival_curves.condition IS 'Condition at release.';
COMMENT ON COLUMN survival_curves.hours IS 'Hours since release.';
COMMENT ON COLUMN survival_curves.at_risk IS 'Fish still under observation just before these hours.';
COMMENT ON COLUMN survival_curves.survival IS 'Share alive just after these hours.';
