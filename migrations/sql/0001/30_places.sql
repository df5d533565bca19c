CREATE TABLE stored_areas (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    area_id BIGINT NOT NULL,
    name VARCHAR,
    parent_id BIGINT,
    level VARCHAR,
    PRIMARY KEY (row_id),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id),
    FOREIGN KEY(area_id) REFERENCES codes (code_id),
    FOREIGN KEY(parent_id) REFERENCES codes (code_id)
);
COMMENT ON TABLE stored_areas IS 'Every row ever loaded of areas; see areas.';
COMMENT ON COLUMN stored_areas."row_id" IS 'Key.';
COMMENT ON COLUMN stored_areas."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_areas."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_areas."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_areas."area_id" IS 'Area code.';
COMMENT ON COLUMN stored_areas."name" IS 'Full name, which files may use in place of the code.';
COMMENT ON COLUMN stored_areas."parent_id" IS 'The area that contains this one.';
COMMENT ON COLUMN stored_areas."level" IS 'What sort of area this is, such as regulatory or swhs.';

CREATE VIEW areas AS
SELECT slices.fishery, area_codes.code AS "area", stored."name", parent_codes.code AS "parent",
       stored."level", slices.load_id, slices.file_name, stored.sheet, stored.line
FROM stored_areas AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS area_codes ON area_codes.code_id = area_id
LEFT JOIN codes AS parent_codes ON parent_codes.code_id = parent_id;
COMMENT ON VIEW areas IS 'Management and survey areas. Areas nest through their parent.';
COMMENT ON COLUMN areas."area" IS 'Area code.';
COMMENT ON COLUMN areas."name" IS 'Full name, which files may use in place of the code.';
COMMENT ON COLUMN areas."parent" IS 'The area that contains this one.';
COMMENT ON COLUMN areas."level" IS 'What sort of area this is, such as regulatory or swhs.';

CREATE TABLE stored_ports (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    port_id BIGINT NOT NULL,
    area_id BIGINT NOT NULL,
    name VARCHAR,
    PRIMARY KEY (row_id),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id),
    FOREIGN KEY(port_id) REFERENCES codes (code_id),
    FOREIGN KEY(area_id) REFERENCES codes (code_id)
);
COMMENT ON TABLE stored_ports IS 'Every row ever loaded of ports; see ports.';
COMMENT ON COLUMN stored_ports."row_id" IS 'Key.';
COMMENT ON COLUMN stored_ports."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_ports."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_ports."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_ports."port_id" IS 'Port code.';
COMMENT ON COLUMN stored_ports."area_id" IS 'The area whose fishing this port samples.';
COMMENT ON COLUMN stored_ports."name" IS 'Full name, which files may use in place of the code.';

CREATE VIEW ports AS
SELECT slices.fishery, port_codes.code AS "port", area_codes.code AS "area", stored."name",
       slices.load_id, slices.file_name, stored.sheet, stored.line
FROM stored_ports AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS port_codes ON port_codes.code_id = port_id
LEFT JOIN codes AS area_codes ON area_codes.code_id = area_id;
COMMENT ON VIEW ports IS 'Sampled ports, and the area that each stands for.';
COMMENT ON COLUMN ports."port" IS 'Port code.';
COMMENT ON COLUMN ports."area" IS 'The area whose fishing this port samples.';
COMMENT ON COLUMN ports."name" IS 'Full name, which files may use in place of the code.';

CREATE TABLE stored_port_aliases (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    alias VARCHAR NOT NULL,
    port_id BIGINT NOT NULL,
    PRIMARY KEY (row_id),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id),
    FOREIGN KEY(port_id) REFERENCES codes (code_id)
);
COMMENT ON TABLE stored_port_aliases IS 'Every row ever loaded of port-aliases; see port_aliases.';
COMMENT ON COLUMN stored_port_aliases."row_id" IS 'Key.';
COMMENT ON COLUMN stored_port_aliases."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_port_aliases."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_port_aliases."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_port_aliases."alias" IS 'The spelling met in files.';
COMMENT ON COLUMN stored_port_aliases."port_id" IS 'The port it means.';

CREATE VIEW port_aliases AS
SELECT slices.fishery, stored."alias", port_codes.code AS "port", slices.load_id, slices.file_name,
       stored.sheet, stored.line
FROM stored_port_aliases AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS port_codes ON port_codes.code_id = port_id;
COMMENT ON VIEW port_aliases IS 'Other spellings of ports. A file that uses one is stored under the port''s code.';
COMMENT ON COLUMN port_aliases."alias" IS 'The spelling met in files.';
COMMENT ON COLUMN port_aliases."port" IS 'The port it means.';
