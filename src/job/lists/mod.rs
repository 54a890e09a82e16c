//! Spreadsheets: cut lists, stock lists and cut charts.

pub mod cells;
pub mod chart;
pub mod cut_list;
pub mod grade_cells;
pub mod prices;
pub mod rows;
pub mod stock_list;
