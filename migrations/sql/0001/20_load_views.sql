CREATE VIEW load_history AS
SELECT loads.load_id, fisheries.code AS fishery, loads.kind, loads.file_name, loads.sha256,
       files.byte_count, loads.layout, loads.rows_read, loads.rows_stored,
       loads.rows_read - loads.rows_stored AS rows_set_aside,
       (SELECT count(*) FROM warnings WHERE warnings.load_id = loads.load_id) AS warnings,
       events.recorded_by, events.recorded_at, events.note,
       withdrawal.recorded_at AS withdrawn_at, withdrawal.note AS withdrawal_reason
FROM loads
JOIN fisheries USING (fishery_id)
JOIN files USING (sha256)
JOIN events ON events.event_id = loads.event_id
LEFT JOIN withdrawals ON withdrawals.load_id = loads.load_id
LEFT JOIN events AS withdrawal ON withdrawal.event_id = withdrawals.event_id;
COMMENT ON VIEW load_history IS 'Every load, withdrawn ones included.';

CREATE VIEW current_slices AS
SELECT slices.slice_id, fisheries.code AS fishery, loads.kind, slices.slice_key, slices.year,
       slices.row_count, slices.digest, loads.load_id, loads.file_name
FROM slices
JOIN loads USING (load_id)
JOIN fisheries USING (fishery_id)
WHERE slices.action <> 'unchanged'
  AND loads.load_id NOT IN (SELECT load_id FROM withdrawals WHERE load_id IS NOT NULL)
QUALIFY slices.slice_id >= max(CASE WHEN slices.action = 'replace' THEN slices.slice_id ELSE 0 END)
        OVER (PARTITION BY loads.fishery_id, loads.kind, slices.slice_key);
COMMENT ON VIEW current_slices IS 'The slices in force: neither withdrawn nor replaced.';

CREATE VIEW load_warnings AS
SELECT fisheries.code AS fishery, loads.load_id, loads.kind, loads.file_name, warnings.sheet,
       warnings.line, warnings.column_name, warnings.value, warnings.code, warnings.message
FROM warnings
JOIN loads USING (load_id)
JOIN fisheries USING (fishery_id);
COMMENT ON VIEW load_warnings IS 'Doubtful values that were loaded all the same.';

CREATE VIEW load_set_aside AS
SELECT fisheries.code AS fishery, loads.load_id, loads.kind, loads.file_name,
       set_aside_rows.reason, set_aside_rows.row_count, set_aside_rows.lines
FROM set_aside_rows
JOIN loads USING (load_id)
JOIN fisheries USING (fishery_id);
COMMENT ON VIEW load_set_aside IS 'Rows that a load read and did not store, by reason.';
