//! Spreadsheets: cut lists, stock lists and cut charts.

pub mod assemblies;
pub mod cells;
pub mod chart;
pub mod cut_list;
pub mod drawing_names;
pub mod due_dates;
pub mod grade_cells;
pub mod headings;
pub mod list_file;
pub mod pack;
pub mod prices;
pub mod rows;
pub mod stock_list;
mod workbook;
